"""Install from a wheel and from a git URL, delete the checkout, and run every lesson."""

import shutil
from pathlib import Path

import machine
import server


def main():
    with machine.fresh("checkout") as clone:
        tools = {name: machine.environment(name) for name in ("wheel", "git")}
        machine.run(tools["wheel"] / "pip", "wheel", "--no-deps", "--wheel-dir=dist", clone)
        (wheel,) = Path("dist").glob("*.whl")
        print(f"{wheel.name}: {wheel.stat().st_size / 1e6:.1f} MB")
        machine.run(tools["wheel"] / "pip", "install", "--no-compile", wheel)
        machine.run(tools["git"] / "pip", "install", "--no-compile", f"git+{clone.as_uri()}")
        shutil.rmtree(clone)
        for name, notebooks, language in (("wheel", "solutions", "es"), ("git", "course", "en")):
            print(f"From the {name} install, in {language}:")
            start = [tools[name] / "fishschool", "start", f"mi año {name}", "--language", language]
            with server.lab(*start) as (url, process):
                server.run_lessons(url, process, notebooks)
            print(machine.run(tools[name] / "fishschool", "doctor").splitlines()[-1])
            print(machine.run(tools[name] / "fishschool", "export", "pages").strip())


if __name__ == "__main__":
    main()
