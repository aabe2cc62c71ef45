"""Backward search for terms, and its index: for the outputs of a goal, and for holes in definitions."""
