"""`python -m macrowelfare` is the command."""

import sys

from macrowelfare.cli import main

if __name__ == "__main__":
    sys.exit(main())
