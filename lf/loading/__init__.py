"""Loading sources in order: the loader, the scheduler of its checks, and what they report."""
