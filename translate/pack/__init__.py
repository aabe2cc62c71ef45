"""Packs an LF theorem over the core logic into one proof for the hand-optimised checker."""
