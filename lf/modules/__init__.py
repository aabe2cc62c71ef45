"""Signatures, structures and views, flattened to plain declarations and directives for the loader."""
