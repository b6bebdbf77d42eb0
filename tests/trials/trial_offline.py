"""Make a USB folder for Linux. With no network, install it and run every lesson in Spanish."""

import os
import shutil
import sys
import time
from pathlib import Path

import machine
import server


def in_the_classroom(folder):
    os.environ.update(PIP_CONFIG_FILE=os.devnull, PIP_FIND_LINKS="", PIP_NO_CACHE_DIR="1")
    started = time.perf_counter()
    with server.lab(machine.PYTHON, Path(folder, "start.py"), "--language=es") as (url, process):
        seconds = time.perf_counter() - started
        print(f"Installed and opened in {seconds:.0f} s ({server.cpu(process):.0f} s CPU)")
        server.run_lessons(url, process)
    print(machine.run(machine.PYTHON, Path(folder, "start.py"), "repair").splitlines()[-1])


def main():
    with machine.fresh("checkout") as clone:
        platform = "linux" if os.uname().machine == "x86_64" else "linux-arm"
        machine.run(machine.PYTHON, clone / "start.py", "wheels", "usb", "--platform", platform)
        print(f"The USB folder: {machine.megabytes('usb'):.0f} MB")
        shutil.rmtree(clone)
        folder = Path("usb").rename("mi curso de evaluación")
        print(machine.run(*machine.without_network(sys.executable, __file__, folder)))


if __name__ == "__main__":
    in_the_classroom(sys.argv[1]) if sys.argv[1:] else main()
