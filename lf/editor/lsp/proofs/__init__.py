"""The actions that write proofs: split a variable, fill a hole, prove, explain, repair and redo."""
