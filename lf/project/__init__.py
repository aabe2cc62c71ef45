"""Import paths that version 0.1 taught. Use `lf` itself: see docs/reference/api.md."""
