"""Prints pip constraints that pin each dependency and extra to its lowest declared version."""

import re
import sys
import tomllib
from pathlib import Path

_LOWER_BOUND = re.compile(r"(?P<name>[\w.-]+)>=(?P<version>[\d.]+)")


def main() -> None:
    """Print a line for each package. The tools of the ``dev`` extra are left free."""
    pyproject = Path(__file__).parents[1] / "pyproject.toml"
    project = tomllib.loads(pyproject.read_text())["project"]
    requirements = list(project["dependencies"])
    for extra, packages in project["optional-dependencies"].items():
        if extra != "dev":
            requirements += packages
    for requirement in requirements:
        bound = _LOWER_BOUND.match(requirement)
        if bound is None:
            sys.exit(f"{requirement} has no lower bound in pyproject.toml")
        print(f"{bound['name']}=={bound['version']}")


if __name__ == "__main__":
    main()
