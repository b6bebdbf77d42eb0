"""Binder without Docker: repo2docker's plan, its steps replayed, and every lesson within limits.

The base of the real image comes from conda; here the same Jupyter versions come from pip.
"""

import os
import re
import sys
from pathlib import Path

import machine
import requests
import server

LIMIT_MB = 2000
BASE = "notebook|jupyterlab|jupyter_server|ipywidgets|jupyter-resource-usage|pip"


def plan(clone, version):
    """Check the Dockerfile, and return the packages that its image starts with."""
    tools = machine.environment("repo2docker")
    machine.run(tools / "pip", "install", "--no-compile", "jupyter-repo2docker")
    dockerfile = machine.run(tools / "repo2docker", "--no-build", clone)
    assert f"py-2d{version.replace('.', '-2e')}-2dlinux" in dockerfile, "runtime.txt was not used"
    assert 'pip install --no-cache-dir -r "binder/requirements.txt"' in dockerfile
    assert "RUN ./binder/postBuild" in dockerfile
    lock = next(tools.parent.rglob(f"environment.py-{version}-linux-64.lock")).read_text()
    return [f"{name}=={number}" for name, number in re.findall(rf"/({BASE})-(\d[^-]*)-", lock)]


def main():
    version = (machine.ROOT / "binder/runtime.txt").read_text().strip().removeprefix("python-")
    python = find_python(version)
    with machine.fresh("repository") as clone:
        base = plan(clone, version)
        tools = machine.environment("notebook", python)
        os.environ["PATH"] = f"{tools}{os.pathsep}{os.environ['PATH']}"
        machine.run("python", "-m", "pip", "install", "--no-compile", *base)
        machine.run("pip", "install", "-r", "binder/requirements.txt", cwd=clone)
        machine.run("./binder/postBuild", cwd=clone)
        print(f"Python {version}, over {', '.join(base)}: {machine.run('pip', 'check').strip()}")
        limits = ["taskset", "--cpu-list", str(max(os.sched_getaffinity(0)))]
        limits += ["prlimit", f"--data={LIMIT_MB * 10**6}"]  # for each process; the sum is watched
        with server.lab(*limits, "jupyter-lab", "--allow-root", cwd=clone) as (url, process):
            link = f"{url}/lab/tree/course/00_start_here.ipynb"
            requests.get(link, headers=server.HEADERS).raise_for_status()
            peak = server.run_lessons(url, process)
            requests.get(f"{url}/fishschool/es", headers=server.HEADERS).raise_for_status()
            with server.opened(url, "my-course/solutions/00_start_here.ipynb"):
                print("The Spanish link made its copy, and lesson 00 runs there.")
        print(f"One core. Highest memory: {peak:.0f} of {LIMIT_MB} MB")
        assert peak < LIMIT_MB


def find_python(version):
    places = [*Path.home().glob(f".pyenv/versions/{version}.*/bin"), *os.get_exec_path()]
    found = (path for place in places if (path := Path(place, f"python{version}")).exists())
    return next(found, None) or sys.exit(f"This trial needs python{version}, as Binder has.")


if __name__ == "__main__":
    main()
