"""Every lesson in a made-up language, in which no English may show; and the Spanish web pages."""

import sys
import tempfile
import time
from pathlib import Path

from fishschool.authoring.source import lessons
from fishschool.cli import main as fishschool

sys.path.append(str(Path(__file__).parents[1] / "translation"))
import made_up


def main(names):
    with tempfile.TemporaryDirectory() as folder:
        project, failed = made_up.make(Path(folder, "project")), False
        for lesson in lessons(names):
            escaped = made_up.escapes(project, lesson.name)
            print(f"{lesson.name}:", ", ".join(sorted(escaped)) or "no English", flush=True)
            failed |= bool(escaped)
        if not names:
            start = time.perf_counter()
            failed |= bool(fishschool(["export", f"{folder}/pages", "--language", "es"]))
            print(f"The Spanish pages took {time.perf_counter() - start:.0f} s.")
    return int(failed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
