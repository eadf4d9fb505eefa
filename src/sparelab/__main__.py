"""`python -m sparelab` is the `sparelab` command."""

from sparelab.cli import main

if __name__ == "__main__":
    main()
