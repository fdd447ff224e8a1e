"""The Learn page: six lessons, each computed live on data of its own."""
