"""Metatheorem checks: modes, worlds, termination, coverage, totality and uniqueness."""
