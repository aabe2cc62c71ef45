"""The lfkit command."""
