"""The constants, literals and equality of each domain. A fault here is a fault of the kernel."""
