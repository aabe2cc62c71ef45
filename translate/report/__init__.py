"""The size and checking time of each proof in each of its forms, as a page with tables and plots."""
