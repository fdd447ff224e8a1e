"""Bytes → grid. To add a format, write its reader here and give it a line in `detection`."""
