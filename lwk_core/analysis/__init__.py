"""The whole answer: a `Recipe` makes a `Table`, and its settings an `Analysis` of that table."""
