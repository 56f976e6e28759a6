"""`python -m labrig` is the `labrig` command."""

from labrig.cli import main

if __name__ == "__main__":
    main()
