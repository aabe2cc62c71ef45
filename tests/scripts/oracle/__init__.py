"""Tests the claims that lfkit accepts against their meaning. See docs/internals/oracle.md.

It has its own terms, unifier and search, and uses nothing of lfkit but the public API and the command.
"""
