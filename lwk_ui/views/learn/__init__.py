"""The Learn page: lessons, each computed live on data of its own."""
