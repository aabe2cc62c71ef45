"""Writes, on the receiver's side, a λProlog program that checks a received proof, and asks an engine."""
