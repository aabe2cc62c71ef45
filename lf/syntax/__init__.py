"""Source text, the grammar, parsing and printing."""
