"""`python -m unitdisk` is the `unitdisk` command."""

from .cli import main

if __name__ == "__main__":
    main()
