"""What to do about an error: small edits are tried in a signature apart, and one that works is told."""
