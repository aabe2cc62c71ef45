"""Reconstruction: from what people write to the explicit terms that the kernel checks."""
