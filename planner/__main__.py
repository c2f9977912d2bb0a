"""`python -m planner`, for where the `planner` script is not on the path."""

from planner.cli import main

if __name__ == "__main__":
    main(prog_name="planner")
