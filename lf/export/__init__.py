"""A loaded signature as a listing or a graph."""
