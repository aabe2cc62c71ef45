"""Proves facts about total functions by equational reasoning. See docs/internals/equations.md."""
