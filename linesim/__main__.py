"""`python -m linesim`, for where the `linesim` script is not on the path."""

import sys

from linesim.cli import main

if __name__ == "__main__":
    sys.exit(main())
