"""The classroom recipe on loopback: four learners work through the lessons at the same time.

The learners have folders, not accounts, so the server's login is left untried. Needs npm and root.
"""

import os
import shlex
import shutil
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import machine
import server

LEARNERS = [f"learner{number}" for number in range(1, 5)]
CHANGES = """
c.JupyterHub.bind_url = "{url}"
c.JupyterHub.hub_bind_url = "http://127.0.0.1:{hub}"
c.ConfigurableHTTPProxy.api_url = "http://127.0.0.1:{proxy}"
c.JupyterHub.authenticator_class = "null"
c.JupyterHub.spawner_class = "simple"
c.SimpleLocalProcessSpawner.home_dir_template = "{home}/{{username}}"
c.Spawner.args.append("--allow-root")
c.JupyterHub.services = [{{"name": "trial", "api_token": "{token}"}}]
scopes = ["admin:users", "admin:servers", "access:servers"]
c.JupyterHub.load_roles = [{{"name": "trial", "services": ["trial"], "scopes": scopes}}]
"""


def install(clone, url):
    tools = machine.environment("hub")
    pins = clone / "binder/requirements.txt"
    machine.run(tools / "pip", "install", "-r", pins, clone, "jupyterhub")
    machine.run("npm", "install", "--prefix=.", "configurable-http-proxy")
    os.environ["PATH"] += os.pathsep + str(Path("node_modules/.bin").absolute())
    ports = {"hub": machine.free_port(), "proxy": machine.free_port()}
    changes = CHANGES.format(url=url, home=Path.cwd(), token=server.TOKEN, **ports)
    recipe = (clone / "docs/jupyterhub_config.py").read_text()
    Path("jupyterhub_config.py").write_text(recipe + changes)
    return tools / "jupyterhub"


def try_accounts(clone):
    """Run the recipe's own lines, on a stand-in for the system's folders."""
    lines = (clone / "docs/classroom.md").read_text().splitlines()
    link, group, user = (
        shlex.split(next(line for line in lines if line.startswith(word)), comments=True)
        for word in ("ln ", "groupadd ", "useradd ")
    )
    system = Path("system").absolute()
    for name in ("etc", "home", link[-1].lstrip("/")):
        (system / name).mkdir(parents=True)
    shutil.copy("/etc/login.defs", system / "etc")
    for name in ("passwd", "group", "shadow", "gshadow"):
        (system / "etc" / name).touch()
    for command in (group, user):
        machine.run(*command, "--prefix", system)
    assert (system / "home/learner1").stat().st_mode & 0o077 == 0, "others can read the home"
    login = machine.run(
        "env", "--ignore-environment", "bash", "--noprofile", "-c", ". /etc/profile; echo $PATH"
    )
    assert link[-1] in login.strip().split(":"), login
    program = link[-2].replace("/opt/fishschool", str(Path("hub").absolute()))
    machine.run(*link[:-2], program, f"{system}{link[-1]}")
    machine.run(f"{system}{link[-1]}/fishschool", "--version")
    print("A new home is private, and `fishschool` runs from a login shell's PATH.")


def log_in(url, name):
    user = f"{url}/hub/api/users/{name}"
    server.call("POST", user)
    server.call("POST", f"{user}/server")
    for _ in range(200):
        if server.call("GET", user)["servers"][""]["ready"]:
            return f"{url}/user/{name}"
        time.sleep(1)
    raise RuntimeError(f"The server of {name} did not start.")


def work(urls, path, measure):
    """Have everyone run one lesson; `measure` is called while all of them still have it open."""
    everyone = threading.Barrier(len(urls), action=measure, timeout=900)

    def learn(url):
        try:
            with server.opened(url, path):
                everyone.wait()
        except BaseException as error:
            print(repr(error))
            everyone.abort()
            raise

    with ThreadPoolExecutor(len(urls)) as pool:
        list(pool.map(learn, urls))


def main():
    url = f"http://127.0.0.1:{machine.free_port()}"
    with (
        machine.fresh("checkout") as clone,
        server.serving([install(clone, url)], f"{url}/hub/api") as hub,
    ):
        try_accounts(clone)
        alone = server.memory(hub)
        print(f"The hub and its proxy: {alone:.0f} MB")
        with ThreadPoolExecutor() as pool:
            urls = list(pool.map(lambda name: log_in(url, name), LEARNERS))
        print(f"Each of {len(urls)} learners (resident memory, shared pages counted for each):")
        print(f"  {'no lesson open':55} {(server.memory(hub) - alone) / len(urls):4.0f} MB")
        for path in server.lessons(urls[0], "my-course/solutions"):
            started = time.perf_counter()
            with server.watching(hub) as samples:
                work(urls, path, lambda samples=samples: samples.append(server.memory(hub)))
            each = (max(samples) - alone) / len(urls)
            print(f"  {path:55} {each:4.0f} MB at the peak, {time.perf_counter() - started:.0f} s")


if __name__ == "__main__":
    main()
