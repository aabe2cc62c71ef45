"""Puts the same judgements to the LF kernel, to our λProlog engine and to Elpi."""
