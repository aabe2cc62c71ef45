"""`python -m lf` is the lfkit command."""

from lf.cli.main import main

main()
