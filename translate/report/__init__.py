"""What an experiment is written as: a page, plots and a table."""
