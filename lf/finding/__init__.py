"""Finding statements by their shape, or by a name that they use, even in a development with errors."""
