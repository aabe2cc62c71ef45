"""`python -m lf` is the lfkit command."""

import os
import sys

# `-m` puts the current folder first on the path, where a user's translate.py would hide our package.
# The folder stays only if lfkit itself was found there.
if not sys.flags.safe_path and sys.path[0] != os.path.dirname(os.path.dirname(__file__)):
    del sys.path[0]

from lf.cli.main import main  # noqa: E402

main()
