"""The parts of the pages, one folder a page. No view imports another."""
