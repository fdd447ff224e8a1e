"""The search for groupings that the automatic start, and the checks on it, are built on."""
