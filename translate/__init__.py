"""From LF to λProlog, and the comparison of the two checkers."""
