"""The line protocol of twelf-server."""
