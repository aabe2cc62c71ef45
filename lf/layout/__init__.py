"""One pretty-printing algebra: build a document with `documents`, and lay it out with `rendering`."""
