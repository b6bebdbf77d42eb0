"""Open the fishschool course: `python start.py`. The first start installs what it needs."""

# Standard library only, in syntax that Python 2.7 can parse: an old Python gets a plain message.
import hashlib
import json
import locale
import os
import re
import shutil
import signal
import stat
import subprocess
import sys
import time
import traceback

ROOT = os.path.dirname(os.path.abspath(__file__))
WINDOWS = os.name == "nt"
VENV = os.path.join(ROOT, ".venv")  # unless `choose_place` finds that it cannot be here
LOG = os.path.join(ROOT, "install.log")
WHEELS = os.path.join(ROOT, "wheels")
WINDOWS_LIMIT = 259  # characters in a path
DEEPEST_PACKAGE, DEEPEST_WORK = (
    170,
    110,
)  # the longest paths below VENV and ROOT, rounded up
SYNCED = r"(?i)[\\/](onedrive|dropbox|google ?drive|my drive|iclouddrive|mobile documents)\b"
COURSE, DEVELOPMENT = "requirements.txt", "requirements-dev.txt"
FOR_LEARNERS = ("start", "doctor", "repair", "restore", "renew", "export", "wheels")
FOR_DEVELOPERS = ("test", "bench", "trial")
ONE_THREAD = dict.fromkeys(["OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"], "1")
FIRST_IMPORTS = "import ipywidgets, jupyterlab.labapp, matplotlib.pyplot, pandas, scipy.stats"

CATALOGUES = os.path.join(ROOT, "lib", "fishschool", "locale")
TRANSLATIONS = {}


def marked(message):
    """Put a message in the library's catalogue. `tr` translates it later."""
    return message


USAGE = marked("""Open the fishschool course. The first start installs what it needs.

  python start.py                 open the course in your browser
  python start.py --language es   the same, in Spanish
  python start.py doctor          check the install, and say how to mend it
  python start.py repair          install the packages again; your work is kept
  python start.py restore 05      get the original of a lesson back; your work is kept
  python start.py renew           get every newer original; your work is kept
  python start.py export FOLDER   save the lessons as web pages, to read offline
  python start.py wheels          make a folder for a USB stick, to install with no internet
  python start.py test            run the tests; further arguments go to pytest
  python start.py bench [NAMES]   run the benchmarks
  python start.py trial [NAMES]   try each way of installing, from start to finish (Linux)

Add --help to a command to see its options.
""")
OLD_PYTHON = marked("""This is Python {version}, and the course needs Python 3.11 or later.
Install a newer Python from https://www.python.org/downloads/ and start again.
If you already have one, try `python3 start.py`, or `py start.py` on Windows.""")
NOT_UNPACKED = marked("""start.py cannot find the rest of the course beside it.
If the course came as a zip file, extract all of it first, and run start.py there.""")
NO_VENV = marked("""This Python has no working `venv` module, which the course needs.
On Debian or Ubuntu, run `sudo apt install python{version}-venv`, and start again.
Elsewhere, install Python from https://www.python.org/downloads/.""")
NOT_INSTALLED = marked("""
The packages could not be installed. The lines above say why.
- Most often the internet connection failed. Run the same command again: finished
  downloads are kept. With no internet, ask your instructor for a USB copy.
- The install needs 1 GB of free disk space.
- A very new Python may have no packages yet. Try the version before it.
There is more in docs/installing.md.""")
NO_PLACE = marked("""The packages cannot go in {folder}: {reason}.
Move the course to a folder with a short, plain name, such as C:\\fishschool.
Or set the variable FISHSCHOOL_HOME to such a folder, and the packages will go there.""")
LONG_NAME = marked(
    """This folder's name is so long that Windows may refuse to save a notebook in it.
If it does, move the course to C:\\fishschool."""
)


def tr(message, **values):
    return TRANSLATIONS.get(message, message).format(**values)


def catalogue(language):
    """Read the library's PO file, which Babel cannot do for us before it is installed."""
    with open(os.path.join(CATALOGUES, language, "library.po"), "rb") as file:
        entries = file.read().decode("utf-8").replace("\r", "").split("\n\n")
    pairs = []
    for entry in entries:
        if "#: start.py" in entry and "#, fuzzy" not in entry:
            texts = re.findall(r'(?m)^msg(?:id|str) ((?:".*"\n?)+)', entry)
            pairs.append([json.loads(text.replace('"\n"', ""), strict=False) for text in texts])
    return dict(pair for pair in pairs if len(pair) == 2 and pair[1])


def choose_language(arguments):
    """Speak the language that is asked for or remembered; at the first start, the computer's."""
    names = re.findall(r"(?:^| )--language[ =](\S+)", " ".join(arguments))
    try:
        with open(os.path.join(ROOT, "my-course", ".language.json")) as file:
            names.append(json.load(file)["chosen"])
    except (EnvironmentError, ValueError, KeyError, TypeError):
        names += ["en"] * os.path.isdir(os.path.join(ROOT, "my-course"))
    variables = ("FISHSCHOOL_LANGUAGE", "LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG")
    names += [os.environ.get(name) for name in variables]
    if sys.platform == "win32":
        import ctypes

        names.append(locale.windows_locale.get(ctypes.windll.kernel32.GetUserDefaultUILanguage()))
    name = re.split("[.:@]", str(next((name for name in names if name), "en")))[0].replace("-", "_")
    TRANSLATIONS.clear()
    for language in (name.split("_")[0].lower(), name):
        if sys.version_info >= (3,) and os.path.isfile(
            os.path.join(CATALOGUES, language, "library.po")
        ):
            TRANSLATIONS.update(catalogue(language))


def say(text):
    print(text)
    sys.stdout.flush()


def version():
    return "%d.%d" % sys.version_info[:2]


def python():
    return os.path.join(VENV, *(("Scripts", "python.exe") if WINDOWS else ("bin", "python")))


def unfinished():
    """A file that is there until the first install has ended well."""
    return os.path.join(VENV, "unfinished")


def obstacle(folder):
    """Why an environment cannot be made in `folder`; None if it can."""
    if os.pathsep in folder:  # Finder stores "2026/27" with a colon
        return tr("Python allows no '{sign}' in the folder's name", sign=os.pathsep)
    if WINDOWS and len(folder) + DEEPEST_PACKAGE > WINDOWS_LIMIT:
        return tr("the folder's name is too long for Windows")
    return None


def choose_place():
    """Keep the environment beside the course, unless it would not work there or would be synced."""
    global VENV
    home = os.environ.get("FISHSCHOOL_HOME")
    usual = not home and not obstacle(VENV) and not re.search(SYNCED, ROOT)
    if usual or (not os.path.exists(unfinished()) and site_packages()):
        return
    home = os.path.abspath(os.path.expanduser(home or os.path.join("~", ".fishschool")))
    other = os.path.join(home, hashlib.sha256(os.fsencode(ROOT)).hexdigest()[:8])
    if not obstacle(other):
        VENV = other
    elif obstacle(VENV):
        sys.exit(tr(NO_PLACE, folder=other, reason=obstacle(other)))


def environment(**extra):
    """Variables for the course's Python, safe from the settings of any other Python."""
    variables = dict(os.environ, VIRTUAL_ENV=VENV, PIP_USER="0", **extra)
    variables.pop("PYTHONHOME", None)
    variables.pop("PYTHONDONTWRITEBYTECODE", None)  # packages are compiled once, at first use
    # A list of paths cannot hold such a name. The link that `finish` makes is then enough.
    variables["PYTHONPATH"] = "" if os.pathsep in ROOT else os.path.join(ROOT, "lib")
    variables["PATH"] = os.path.dirname(python()) + os.pathsep + os.environ.get("PATH", "")
    return variables


def succeeds(*arguments):
    """Run the course's Python. Show its progress, and its last lines only if it fails."""
    started, shown, live = time.time(), 0, sys.stdout.isatty()
    with open(LOG, "ab") as log, open(LOG, "rb") as reader:
        reader.seek(0, os.SEEK_END)
        variables = environment(PYTHONIOENCODING="utf-8", PYTHONUNBUFFERED="1")
        options = {"stdin": subprocess.DEVNULL, "stdout": log, "stderr": log, "env": variables}
        output = ""
        with subprocess.Popen([python()] + list(arguments), **options) as process:
            while process.returncode is None:
                try:
                    process.wait(timeout=1)
                except subprocess.TimeoutExpired:
                    pass
                output += reader.read().decode("utf-8", "replace")
                seconds = time.time() - started
                line = "  %s (%d s)" % (progress(output, arguments), seconds)
                if live:
                    sys.stdout.write("\r" + line.ljust(70))
                    sys.stdout.flush()
                elif seconds >= shown + 10:
                    shown = seconds
                    say(line)
    if live:
        sys.stdout.write("\r" + " " * 70 + "\r")
    if process.returncode:
        say("\n".join("  | " + line for line in output.strip().splitlines()[-10:]))
        say(tr("The whole log is in {log}", log=LOG))
    return process.returncode == 0


def progress(output, arguments):
    """Say how far pip has come, from what it has printed."""
    if "Installing collected packages" in output:
        return tr("unpacking the packages")
    fetched = len(re.findall(r"(?m)^(Collecting|Processing|Requirement already) ", output))
    if not fetched or "-r" not in arguments:
        return tr("working")
    with open(arguments[arguments.index("-r") + 1], "rb") as file:
        total = len(re.findall(b"(?m)^[A-Za-z]", file.read()))
    total -= len(re.findall(r"(?m)^Ignoring ", output))  # those for other computers
    return tr("fetching package {count} of {total}", count=fetched, total=max(total, fetched))


def site_packages():
    """The environment's folder of packages; None if it is missing or its Python has gone."""
    code = "import pip, sysconfig as s; print(ascii(s.get_path('purelib')))"
    try:
        answer = subprocess.run([python(), "-c", code], env=environment(), capture_output=True)
    except OSError:
        return None
    return None if answer.returncode else answer.stdout.decode("unicode_escape").strip()[1:-1]


def remove(path):
    """Delete a file or a folder, even with read-only entries, which OneDrive and Windows make."""
    if os.path.islink(path):
        return os.remove(path)
    os.chmod(path, stat.S_IRWXU)
    if not os.path.isdir(path):
        return os.remove(path)
    for folder, folders, files in os.walk(path):
        for entry in [os.path.join(folder, name) for name in folders + files]:
            if not os.path.islink(entry):
                os.chmod(entry, stat.S_IRWXU)
    shutil.rmtree(path)


def create():
    """Make an empty environment, in place of a broken or unfinished one."""
    try:
        import ensurepip  # noqa: F401
        import venv
    except ImportError:
        sys.exit(tr(NO_VENV, version=version()))
    say(tr("Step 1 of 3: making a private Python environment in {folder}", folder=VENV))
    os.makedirs(VENV, exist_ok=True)
    if not os.path.exists(unfinished()):
        open(unfinished(), "w").close()
    for name in set(os.listdir(VENV)) - {"unfinished"}:
        remove(os.path.join(VENV, name))
    try:
        venv.create(VENV, with_pip=True, symlinks=not WINDOWS)
    except subprocess.CalledProcessError:
        sys.exit(tr(NO_VENV, version=version()))


def install(pins, options):
    """Install the pinned packages: from the folder `wheels` if there is one, or else online."""
    say(tr("Step 2 of 3: installing the packages. This can take a few minutes."))
    open(LOG, "w").close()
    pip = ["-m", "pip", "install", "--no-deps", "--only-binary=:all:", "--no-compile"]
    pip += ["--disable-pip-version-check", "--no-input", "--progress-bar=off"]
    pip += ["-r", os.path.join(ROOT, "binder", pins)] + options
    if pins == COURSE and os.path.isdir(WHEELS):
        if succeeds(*pip + ["--no-index", "--find-links", WHEELS]):
            return True
        say(
            tr(
                "\nThe folder `wheels` has no full set for Python {version} here.",
                version=version(),
            )
        )
        say(tr("wheels/README.txt lists the sets that it has. Trying the internet instead.\n"))
    return succeeds(*pip)


def can_lock(file):
    """Take the file for this window alone, until it is closed. False if another has it."""
    try:
        if WINDOWS:
            import msvcrt

            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    except OSError:
        pass  # some network drives have no locks
    return True


def set_up(pins, repair=False):
    """Bring the environment up to date with the pins. If it already is, this takes a moment."""
    if WINDOWS and len(ROOT) + DEEPEST_WORK > WINDOWS_LIMIT:
        say(tr(LONG_NAME))
    choose_place()
    if os.path.exists(unfinished()):
        say(tr("The last install did not finish, so it starts again."))
    if os.path.exists(unfinished()) or not site_packages():
        create()
    site = site_packages()
    if os.path.exists(stamp(site, pins)) and not repair:
        return
    if not install(pins, ["--force-reinstall"] if repair else []):
        if repair or pins != COURSE or os.path.exists(unfinished()):
            sys.exit(tr(NOT_INSTALLED))
        say(tr("\nThe packages could not be updated. Going on with those that you have."))
        return
    say(tr("Step 3 of 3: checking the packages"))
    if not succeeds("-c", FIRST_IMPORTS):
        sys.exit(tr("\nA package was installed but does not load. See docs/installing.md."))
    finish(site, pins)


def stamp(site, pins):
    """The empty file that says that these very pins are installed."""
    with open(os.path.join(ROOT, "binder", pins), "rb") as file:
        return os.path.join(site, "fishschool-" + hashlib.sha256(file.read()).hexdigest()[:16])


def finish(site, pins):
    """Link the library into the environment, and record which pins are installed."""
    for name in os.listdir(site):
        if re.match(r"fishschool(-[0-9a-f]+|\.pth)$", name):
            remove(os.path.join(site, name))
    # A link needs no build tool. Neither form has accents to misread; a relative one can be moved.
    library = os.path.join(ROOT, "lib")
    link = "import sys; sys.path.append(%a)" % library
    if os.path.dirname(VENV) == ROOT:
        link = os.path.relpath(library, site)
    with open(os.path.join(site, "fishschool.pth"), "w") as file:
        file.write(link + "\n")
    for installed in {pins, COURSE}:  # the development pins include the course's
        open(stamp(site, installed), "w").close()
    if os.path.exists(unfinished()):
        remove(unfinished())


def hand_over(arguments, **variables):
    """Become the course's Python, so that Ctrl+C and the exit status are its own."""
    if WINDOWS:  # which has no exec
        signal.signal(signal.SIGINT, lambda *_: None)
        sys.exit(subprocess.call([python()] + arguments, env=environment(**variables)))
    os.execve(python(), [python()] + arguments, environment(**variables))


def main(arguments):
    choose_language(arguments)
    if arguments[:1] == ["--language"] and set(arguments[2:3]) & set(FOR_LEARNERS):
        arguments = arguments[2:] + arguments[:2]
    if sys.version_info < (3, 11):
        sys.exit(tr(OLD_PYTHON, version=version()))
    if not os.path.exists(os.path.join(ROOT, "binder", COURSE)):
        sys.exit(tr(NOT_UNPACKED))
    if not arguments or arguments[0].startswith("-"):
        arguments = ["--help" if arguments[:1] in (["-h"], ["--help"]) else "start"] + arguments
    command, rest = arguments[0], arguments[1:]
    if command not in FOR_LEARNERS + FOR_DEVELOPERS:
        say(tr(USAGE))
        sys.exit(
            0
            if command in ("help", "--help")
            else tr("There is no command {command!r}.", command=command)
        )
    with open(os.path.join(ROOT, ".venv.lock"), "a") as file:
        while not can_lock(file):
            say(tr("Waiting for another window that is setting up the course ..."))
            time.sleep(5)
        set_up(DEVELOPMENT if command in FOR_DEVELOPERS else COURSE, command == "repair")
    if command in FOR_DEVELOPERS:
        os.chdir(ROOT)
        hand_over([os.path.join("tests", "run.py")] + arguments, **ONE_THREAD)
    if command == "wheels":
        hand_over(["-m", "fishschool.cli.usb", ROOT] + rest)
    arguments = ["-m", "fishschool", "doctor" if command == "repair" else command] + rest
    hand_over(arguments, FISHSCHOOL_CHECKOUT=ROOT)


def run(arguments):
    """Run `main`. After a failure, keep open the window that a double-click made."""
    if hasattr(sys.stdout, "reconfigure"):  # a folder's name may not fit the console's code
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        main(arguments)
        return 0
    except KeyboardInterrupt:
        return tr("\nStopped. Run the same command again when you are ready.")
    except SystemExit as stop:
        status = stop.code
    except OSError as error:
        advice = tr("Copy the course to a folder on your own disk, and close other windows of it.")
        status = tr("The course could not be set up: {error}", error=error) + "\n" + advice
    except Exception:
        status = traceback.format_exc()
    if status and WINDOWS and not arguments and sys.stdin and sys.stdin.isatty():
        say("" if isinstance(status, int) else status)
        say(tr("Press Enter to close this window."))
        sys.stdin.readline()
        return status if isinstance(status, int) else 1
    return status


if __name__ == "__main__":
    sys.exit(run(sys.argv[1:]))
