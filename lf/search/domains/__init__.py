"""The constraint domains: what the kernel trusts of each is in `trusted`, and its solver is beside it."""
