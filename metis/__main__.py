"""`python -m metis`, for where the `metis` command is not on the path."""

from metis.cli import main

main(prog_name="metis")
