"""Signatures as logic programs."""
