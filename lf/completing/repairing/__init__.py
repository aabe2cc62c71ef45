"""Brings proofs up to date after the rules have changed: see docs/internals/repair.md."""
