"""The Compare page: five methods on the same table."""
