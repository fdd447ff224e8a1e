"""The Clusters page: who is in each cluster, what they are like, and what to do next."""
