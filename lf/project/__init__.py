"""Loading files in order, and reporting on them."""
