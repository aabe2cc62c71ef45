"""A development as a site or as LaTeX. No verdict depends on anything here."""
