"""LF queries on the translation: their goals, and their answers read back as LF terms."""
