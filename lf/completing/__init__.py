"""Runs the prover over whole sources, and has the checker accept what it writes."""
