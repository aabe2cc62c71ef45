"""The trusted base: explicit terms, the signature, conversion and the checker."""
