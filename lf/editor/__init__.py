"""The language server and the twelf-server protocol."""
