"""From a slider's step to the new picture in Chromium, for every explorer of the course.

Each lesson runs in JupyterLab as far as its last explorer. Below them is
ipywidgets.interact with each drawing. The targets are 50 ms for the median explorer, and 100 ms
for the slowest. Times are by the clock, so the machine must be quiet. Name lessons to run only
those, as in `python tests/benchmarks/bench_sliders.py 10 20`.
"""

import contextlib
import json
import os
import sys
import tempfile
from pathlib import Path

import nbformat
import pandas as pd

from fishschool.authoring.source import lessons

sys.path.insert(0, str(Path(__file__).parents[1]))
from browser import driver

STEPS, PEER_STEPS = 5, 3  # of each slider, and of the peer's slowest
KERNEL = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
PARTS = ["to kernel", "clear", "draw", "render", "PNG", "to browser", "show"]

# The last cell of a lesson. It times the parts of each redraw, and adds the peers.
INSTRUMENTS = """
def _instruments():
    import json, time
    import ipywidgets, matplotlib.pyplot as plt
    from fishschool.teaching.easel import SIZES
    from fishschool.teaching.explorer import Explorer

    def timed(owner, name, part):
        function = getattr(owner, name)
        def wrapper(*arguments, **keywords):
            start = time.time()
            result = function(*arguments, **keywords)
            print(json.dumps([part, 1000 * start, 1000 * time.time()]), file=log)
            return result
        setattr(owner, name, wrapper)

    def marked(easel, paint):  # a picture that is the same as the last would not be sent
        easel.paint = lambda draw: paint(draw) + str(time.time()).encode()

    def peer(explorer, draw):
        def plot(**texts):
            controls, panels = explorer.controls, explorer.easel.panels
            values = {k: controls[k].values[controls[k].texts.index(x)] for k, x in texts.items()}
            draw(plt.subplots(1, panels, figsize=SIZES[panels])[1], **values)
            plt.show()
        inputs = {name: control.widget() for name, control in explorer.controls.items()}
        ipywidgets.interact(plot, **inputs)

    log = open(LOG, "w", buffering=1)
    for explorer in [x for x in Out.values() if isinstance(x, Explorer)]:
        peer(explorer, explorer._draw)
        marked(explorer.easel, explorer.easel.paint)
        timed(explorer, "_draw", "draw")
        timed(explorer.easel, "paint", "paint")
        timed(explorer.easel, "_render", "render")
_instruments()
"""
# Moves a control by one place, and returns the times at which things happened, in ms since 1970.
STEP = """async ([box, number, forward]) => {
    const now = () => performance.timeOrigin + performance.now(), times = {};
    const control = box.querySelectorAll(CONTROLS)[number];
    await new Promise(done => setTimeout(done, 30 + 17 * Math.random()));  // anywhere in a frame
    const loaded = new Promise((done, fail) => {
        box.addEventListener("load", done, {capture: true, once: true});
        setTimeout(() => fail(new Error("No new picture came.")), 30000);
    });
    const watcher = new MutationObserver(() => times.arrived = now());
    watcher.observe(box, {subtree: true, attributeFilter: ["src"]});
    times.step = now();
    if (control.matches(".noUi-handle")) {
        const key = forward ? "ArrowRight" : "ArrowLeft";
        control.dispatchEvent(new KeyboardEvent("keydown", {key, bubbles: true}));
    } else if (control.matches("select")) {
        control.selectedIndex = (control.selectedIndex + 1) % control.length;
        control.dispatchEvent(new Event("change", {bubbles: true}));
    } else {
        const buttons = [...control.querySelectorAll("button")];
        const on = buttons.findIndex(x => x.matches(".mod-active"));
        buttons[(on + 1) % buttons.length].click();
    }
    await loaded;
    await new Promise(requestAnimationFrame);  // the frame with the new picture begins,
    await new Promise(done => {  // and a task that is posted now runs when it has been painted
        const channel = new MessageChannel();
        channel.port1.onmessage = done;
        channel.port2.postMessage(0);
    });
    times.shown = now();
    watcher.disconnect();
    return times;
}"""
CONTROLS = ".noUi-handle, .widget-toggle-buttons, select"
STEP = STEP.replace("CONTROLS", repr(CONTROLS))


def write(lesson, folder):
    """Write a lesson's notebook, with its explorers at their starts. Return its name."""
    cells = [cell for cell in lesson.cells if "test" not in cell.tags]
    last = max(i for i, cell in enumerate(cells) if "fs.explore(" in cell.solved)
    new = {"code": nbformat.v4.new_code_cell, "markdown": nbformat.v4.new_markdown_cell}
    made = [new[x.kind](x.solved if x.is_exercise else x.unsolved) for x in cells[: last + 1]]
    made.append(new["code"](INSTRUMENTS.replace("LOG", repr(f"{lesson.number}.log"))))
    name = f"course/timed_{lesson.number}.ipynb"
    nbformat.write(nbformat.v4.new_notebook(cells=made, metadata=KERNEL), folder / name)
    return name


def steps(notebook, box, number, count):
    """Step a control towards its farther end, and turn back there."""
    control, rows = box.locator(CONTROLS).nth(number), []
    place, end = (float(control.get_attribute(f"aria-value{x}") or 0) for x in ("now", "max"))
    forward, handle = place < end / 2, box.element_handle()
    for _ in range(count):
        forward = place == 0 or (forward and place < end)
        place += 1 if forward else -1
        rows.append(notebook.page.evaluate(STEP, [handle, number, forward]))
    return pd.DataFrame(rows).assign(total=lambda x: x["shown"] - x["step"])


def parts(step, log):
    """Split one step's time. The kernel and the browser read the same clock."""
    events = map(json.loads, log.read_text().splitlines())
    spans = {part: span for part, *span in events if step["step"] < span[1] < step["shown"]}
    marks = [step["step"], spans["paint"][0], *spans["draw"], spans["render"][1], spans["paint"][1]]
    return pd.Series([*marks, step["arrived"], step["shown"]]).diff()[1:].set_axis(PARTS)


def measure(notebook, log):
    """Yield a row for each explorer: the median step of its slowest control."""
    peers = notebook.find(".widget-interact").all()
    for explorer, peer in zip(notebook.explorers.all(), peers, strict=True):
        explorer.scroll_into_view_if_needed()
        notebook.picture(explorer)
        count = explorer.locator(CONTROLS).count()
        tables = [steps(notebook, explorer, number, STEPS) for number in range(count)]
        slowest = max(range(count), key=lambda number: tables[number]["total"].median())
        row = tables[slowest].apply(parts, axis=1, log=log).median()
        row["explore"] = tables[slowest]["total"].median()
        peer.scroll_into_view_if_needed()
        row["interact"] = steps(notebook, peer, slowest, PEER_STEPS)["total"].median()
        yield row


def main(names):
    if hasattr(os, "sched_setaffinity"):  # a laptop's browser and kernel do not share one core
        os.sched_setaffinity(0, range(os.cpu_count()))
    if driver.find_browser() is None:
        sys.exit("This benchmark needs Chromium. Install it, or set FISHSCHOOL_BROWSER.")
    chosen, rows = [x for x in lessons(names) if x.number], {}
    print(f"{'ms':8}", *(f"{x:>10}" for x in [*PARTS, "explore", "interact"]))
    with contextlib.ExitStack() as stack:
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        course = stack.enter_context(driver.start(scratch))
        windows = [stack.enter_context(course.open(write(x, course.folder))) for x in chosen[:2]]
        for first in range(0, len(chosen), 2):  # two run side by side; both end before any timing
            pair = list(zip(chosen[first:], windows, strict=False))
            if first:
                course.stop_kernels(windows[0].page.context)
                for lesson, notebook in pair:
                    notebook.change_to(write(lesson, course.folder))
            for _, notebook in pair:
                notebook.start_all()
            for _, notebook in pair:
                notebook.finish_all()
            for lesson, notebook in pair:
                log = course.folder / "course" / f"{lesson.number}.log"
                for number, row in enumerate(measure(notebook, log), 1):
                    rows[name := f"{lesson.number}-{number}"] = row
                    show(name, row)
    table = pd.DataFrame(rows).T
    show("median", table.median())
    show("highest", table.max())
    counts = [f"{(table['explore'] <= limit).sum()} within {limit} ms" for limit in (50, 100)]
    print(f"{len(table)} explorers: {', '.join(counts)}. Slowest: {table['explore'].idxmax()}.")


def show(name, row):
    print(f"{name:8}", *(f"{x:10.1f}" for x in row), flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
