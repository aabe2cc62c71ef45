"""Fills the holes of definitions, by proof search in whatever logic the signature declares."""
