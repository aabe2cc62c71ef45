"""The receiver's side of proof-carrying code: a policy, a goal, and a stranger's proof."""
