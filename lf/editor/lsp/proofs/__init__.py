"""The actions that write proofs: split a variable, fill a hole, prove a case, prove a theorem."""
