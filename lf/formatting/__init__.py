"""The formatter, which changes only white space. docs/internals/formatter.md describes it."""
