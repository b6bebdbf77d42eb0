"""The manual keeps up with the library."""

import inspect
import re
from pathlib import Path

import pytest

import fishschool as fs

ROOT = Path(__file__).parents[1]
PAGES = [*ROOT.glob("README*.md"), ROOT / "data/README.md", *sorted((ROOT / "docs").rglob("*.md"))]
PAGES += sorted((ROOT / "solutions/source").glob("*/*.md"))


def public_names(module, prefix):
    for name in module.__all__:
        value = getattr(module, name)
        if inspect.ismodule(value) and hasattr(value, "__all__"):
            yield from public_names(value, f"{prefix}.{name}")
        else:
            yield f"{prefix}.{name}"


def test_the_reference_lists_every_public_name_and_no_other():
    listed = re.findall(r"`(fs\.[\w.]+)`", (ROOT / "docs/reference.md").read_text(encoding="utf-8"))
    assert set(listed) == set(public_names(fs, "fs"))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_links_lead_to_files(page):
    prose = re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []
