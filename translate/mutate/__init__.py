"""Small changes to explicit LF terms, for testing that the checkers reject the same things."""
