"""The ways to go on from a goal."""
