"""Prints pip constraints that hold each dependency at the lowest version which pyproject.toml allows."""

import re
import tomllib
from pathlib import Path


def constraints():
    project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
    for requirement in (*project["dependencies"], *project["optional-dependencies"]["postgres"]):
        found = re.fullmatch(r"([\w.-]+)(\[\w+\])?>=([\d.]+)(,<[\d.]+)?", requirement)
        if not found:
            raise SystemExit(f"{requirement} needs a lowest version in pyproject.toml")
        yield f"{found[1]}=={found[3]}"


if __name__ == "__main__":
    print("\n".join(constraints()))
