"""Generates the inputs of a statement, and seeks outputs for each. See `tester.try_property`."""
