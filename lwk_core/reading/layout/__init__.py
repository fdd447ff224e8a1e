"""Grid → `Dataset`: which rows and columns are data, what they are called, and which are the samples."""
