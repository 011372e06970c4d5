"""`python -m symfind`."""

from symfind.cli.main import main

main()
