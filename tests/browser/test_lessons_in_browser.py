"""Learners' notebooks, untouched, in a real browser: a sample, or with --exhaustive all."""

import pytest
from playwright.sync_api import expect

from fishschool.authoring.source import lessons

from .driver import wait_for

#: A sample keeps the usual run short. Lesson 17 has tests of its own, and the demonstrations
#: hold explorers from the whole course.
SAMPLE = ("00", "05", "10", "15", "20", None)
LESSONS = [
    pytest.param(x, id=x.name, marks=() if x.number in SAMPLE else pytest.mark.exhaustive)
    for x in lessons()
]


@pytest.mark.parametrize("lesson", LESSONS)
def test_the_lesson_runs_and_a_control_changes_the_picture(course, lesson):
    code = "\n".join(cell.unsolved for cell in lesson.cells if "test" not in cell.tags)
    with course.open(f"course/{lesson.name}.ipynb") as notebook:
        notebook.run_all()
        expect(notebook.explorers).to_have_count(code.count("fs.explore("))
        with_slider = notebook.explorers.filter(has=notebook.page.locator(".noUi-handle"))
        explorer = (with_slider if with_slider.count() else notebook.explorers).first
        before = notebook.picture(explorer)

        if with_slider.count():
            handle = explorer.locator(".noUi-handle").first
            now, end = (float(handle.get_attribute(f"aria-value{x}")) for x in ("now", "max"))
            notebook.drag(explorer, 1 if now < end / 2 else 0)
        elif explorer.locator("select").count():
            menu = explorer.locator("select").first
            menu.select_option(index=int(menu.evaluate("menu => menu.selectedIndex") == 0))
        else:
            explorer.locator(".widget-toggle-button:not(.mod-active)").first.click()
        wait_for(lambda: notebook.picture(explorer) != before, "the picture to change")

        explorer.get_by_role("button", name="Reset").click()
        wait_for(lambda: notebook.picture(explorer) == before, "the first picture to return")
        expect(notebook.find("mjx-merror")).to_have_count(0)
