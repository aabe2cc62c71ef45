"""lfkit: a proof checker for the LF logical framework."""
