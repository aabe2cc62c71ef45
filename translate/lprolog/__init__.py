"""λProlog: the second checker."""
