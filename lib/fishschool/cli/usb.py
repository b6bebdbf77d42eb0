"""`python start.py wheels`: a copy of the course, with its packages, that installs offline."""

import argparse
import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from packaging.requirements import Requirement

CONTENTS = [
    *("start.py", "README.md", "README.es.md", "LICENSE", "pyproject.toml"),
    *("binder", "course", "data", "docs", "lib", "solutions", "tests"),
]
HEADING = "start.py installs from this folder, with no internet, on:"


class Platform(NamedTuple):
    """What pip must know to choose packages for a kind of computer."""

    system: str
    machine: str
    tags: list[str]


def _linux(machine: str) -> Platform:
    tags = [f"manylinux_2_{minor}_{machine}" for minor in range(28, 4, -1)]  # glibc 2.28 or later
    return Platform("Linux", machine, [*tags, f"manylinux2014_{machine}"])


PLATFORMS = {
    "windows": Platform("Windows", "AMD64", ["win_amd64"]),
    "macos": Platform("Darwin", "arm64", ["macosx_13_0_arm64"]),
    "macos-intel": Platform("Darwin", "x86_64", ["macosx_13_0_x86_64"]),
    "linux": _linux("x86_64"),
    "linux-arm": _linux("aarch64"),
}


def wanted(pins: str, platform: str, python: str) -> list[str]:
    """Return the pins that apply there. pip would judge their conditions by *this* computer.

    >>> wanted("a==1 ; os_name == 'nt'\\nb==2 ; sys_platform == 'darwin'", "windows", "3.13")
    ['a==1']
    """
    system, machine, _ = PLATFORMS[platform]
    computer = {
        "os_name": "nt" if system == "Windows" else "posix",
        "sys_platform": "win32" if system == "Windows" else system.lower(),
        "platform_system": system,
        "platform_machine": machine,
        "python_version": python,
    }
    # A pin can depend on the third number of the version, which we do not know.
    computers = [computer | {"python_full_version": f"{python}.{patch}"} for patch in range(30)]
    lines = (line for line in pins.splitlines() if line.strip() and not line.startswith("#"))
    return [
        f"{pin.name}{pin.specifier}"
        for pin in map(Requirement, lines)
        if pin.marker is None or any(map(pin.marker.evaluate, computers))
    ]


def download(pins: list[str], platform: str, python: str, folder: Path) -> bool:
    """Download the wheels of `pins` to `folder`. Return whether all were found."""
    pip = [sys.executable, "-m", "pip", "download", "--no-deps", "--only-binary=:all:"]
    pip += ["--disable-pip-version-check", "--ignore-requires-python", f"--dest={folder}"]
    pip += [f"--python-version={python}", *(f"--platform={t}" for t in PLATFORMS[platform].tags)]
    while pins:  # pip takes one version of a package at a time
        batch = {pin.partition("==")[0]: pin for pin in pins}.values()
        if subprocess.call([*pip, *batch]):
            return False
        pins = [pin for pin in pins if pin not in batch]
    return True


def copy_course(root: Path, folder: Path) -> None:
    """Copy what a learner needs; never the environment or anyone's own work."""
    junk = shutil.ignore_patterns("__pycache__", ".*")
    for name in CONTENTS:
        if (root / name).is_dir():
            shutil.copytree(root / name, folder / name, ignore=junk, dirs_exist_ok=True)
        elif (root / name).exists():
            shutil.copyfile(root / name, folder / name)


def main(root: Path, arguments: Sequence[str]) -> str | None:
    """Fill the folder that `arguments` name. Return what went wrong, if anything."""
    options = _parser(root).parse_args(arguments)
    folder, pins = options.folder, (root / "binder" / "requirements.txt").read_text("utf-8")
    listing = folder / "wheels" / "README.txt"
    if folder.exists() and not listing.exists() and (folder.is_file() or any(folder.iterdir())):
        return f"{folder} already holds other files. Choose a new or empty folder."
    listing.parent.mkdir(parents=True, exist_ok=True)
    same_pins = (old := folder / "binder" / "requirements.txt").exists() and old.read_text() == pins
    lines = listing.read_text().splitlines() if same_pins else [HEADING]
    listing.write_text("\n".join(lines) + "\n")
    if folder.resolve() != root.resolve():
        copy_course(root, folder)
    for platform in options.platform:
        for python in options.python:
            target = f"{platform}, Python {python}"
            if not download(wanted(pins, platform, python), platform, python, listing.parent):
                return f"\nThe set for {target} is not complete. The lines above say why."
            lines = list(dict.fromkeys([*lines, f"- {target}"]))
            listing.write_text("\n".join(lines) + "\n")
    folder = folder.resolve()
    print(f"\nCopy {folder} to the USB stick.", *lines, sep="\n")
    return None


def _parser(root: Path) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python start.py wheels", description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=root / "usb", help="default: usb")
    parser.add_argument(
        "--platform", nargs="+", choices=PLATFORMS, default=["windows"], help="default: windows"
    )
    this = f"{sys.version_info.major}.{sys.version_info.minor}"
    parser.add_argument(
        "--python", nargs="+", type=_version, default=[this], help=f"versions (default: {this})"
    )
    return parser


def _version(text: str) -> str:
    major, minor, *_ = [*text.split("."), ""]
    if major != "3" or not minor.isdecimal() or int(minor) < 11:
        raise argparse.ArgumentTypeError(f"give 3.11 or later, such as 3.13, not {text!r}")
    return f"3.{int(minor)}"


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), sys.argv[2:]))
