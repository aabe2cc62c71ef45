"""Redoing only what an edit can have changed: fingerprints, keys, the memo and the cache on disk."""
