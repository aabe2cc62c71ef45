"""The translation of LF signatures to λProlog: Felty and Miller's encoding, and its optimisations."""
