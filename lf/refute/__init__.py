"""Testing a statement: its inputs are generated, and outputs are sought for each. See `tester.Tester`."""
