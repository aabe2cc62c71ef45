"""The statements of a text and the part that each word plays, from the tokens alone."""
