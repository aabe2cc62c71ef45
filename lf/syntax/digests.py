"""The hash behind fingerprints and keys."""

from __future__ import annotations

from typing import Final

try:
    from _blake2 import blake2b  # hashlib would also load OpenSSL, at every start
except ImportError:
    from hashlib import blake2b

_HASHER: Final = blake2b(digest_size=16)


def digest(parts: list[str]) -> str:
    hasher = _HASHER.copy()  # quicker than making one
    hasher.update("\0".join(parts).encode("utf-8", "surrogatepass"))
    return hasher.hexdigest()
