"""The quick tests and every lesson, with the oldest versions that pyproject.toml allows."""

import subprocess
import sys
import tomllib

import machine
import server
from packaging.requirements import Requirement

TOOLS = ["pytest", "pytest-xdist", "hypothesis", "jupytext", "hatchling", "nbval"]
TESTS = ["-q", "-n2", "-m", "not slow", "--ignore=tests/browser", "--tb=short"]


def oldest(requirement):
    """Return the lower bound itself, so that `>=3.2` is tried as 3.2.0."""
    need = Requirement(requirement)
    (bound,) = (one.version for one in need.specifier if one.operator == ">=")
    return f"{need.name}=={bound}"


def main():
    with machine.fresh("checkout") as clone:
        project = tomllib.loads((clone / "pyproject.toml").read_text("utf-8"))["project"]
        pins = [oldest(requirement) for requirement in project["dependencies"]]
        print(*pins)
        tools = machine.environment("oldest")
        install = [sys.executable, "-m", "uv", "pip", "install", f"--python={tools / 'python'}"]
        machine.run(*install, "--only-binary=:all:", *pins, *TOOLS)
        machine.run(*install, "--no-deps", "--editable", clone)
        failed = subprocess.call([tools / "python", "-m", "pytest", *TESTS], cwd=clone)
        for command in (["doctor"], ["export", "pages"]):
            print(machine.run(tools / "fishschool", *command).splitlines()[-1])
        with server.lab(tools / "fishschool", "start") as (url, process):
            server.run_lessons(url, process, "solutions")
        return failed


if __name__ == "__main__":
    sys.exit(main())
