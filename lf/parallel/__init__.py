"""Processes, for the command and for the editors."""
