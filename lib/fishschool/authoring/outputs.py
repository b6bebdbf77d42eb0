"""What is saved of a cell's outputs: small pictures, no widgets, nothing of this machine."""

from __future__ import annotations

import base64
import io
import re
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from nbformat import NotebookNode, v4
from PIL import Image

from .. import resources

WIDGET = "application/vnd.jupyter.widget-view+json"
COLOURS = 256
NUMBER = re.compile(r"\d[\d,]*(?:\.(\d+))?(e[-+]\d+)?")
SHRINK, SHADES = 8, 12  #: pictures differ if a square of 8 by 8 pixels moves by over 12 of 255


def tidy(outputs: list[NotebookNode]) -> list[NotebookNode]:
    """Keep an explorer's still picture. Drop progress bars and other widgets."""
    kept: list[NotebookNode] = []
    for output in outputs:
        data = output.get("data", {})
        if output.get("metadata", {}).get("fishschool", {}).get("stand_in"):
            continue
        if output.output_type == "stream" and kept and kept[-1].get("name") == output.name:
            kept[-1].text += output.text  # a kernel splits printed text at random
        elif WIDGET not in data:
            kept.append(output)
        elif "image/png" in data or data["text/plain"].startswith("Explorer"):  # or it has failed
            del data[WIDGET]
            caption = v4.new_output("display_data", {"text/plain": data["text/plain"]})
            data["text/plain"] = "<Explorer>"
            kept += [output, caption]
        if "image/png" in data:
            data["image/png"] = _small(data["image/png"])
    return kept


def faults(outputs: list[NotebookNode], source: str, folder: str) -> Iterator[str]:
    """Yield the reasons why these tidied outputs must not be saved."""
    text = "\n".join(texts(outputs))
    places = {folder, sys.prefix, str(resources.PACKAGE.parents[1]), str(Path.home())}
    if any(len(place) > 3 and re.search(rf"(?<!\w){re.escape(place)}\b", text) for place in places):
        yield "its output has a path of this machine."
    if found := re.search(r"<[\w.]+ .*at 0x[0-9a-fA-F]+>|^Text\(.*|^<Axes.*", text, re.MULTILINE):
        stray = found[0]
        yield f"its output has {stray}. End the cell with plt.show(), or with a real result."
    if "fs.explore(" in source and "def " not in source and "<Explorer>" not in text:
        yield "no explorer is shown. Make fs.explore(...) the last line of its cell."
    if found := re.search(r"^Explorer .* could not be drawn.*", text, re.MULTILINE):
        yield found[0]


def differences(new: list[NotebookNode], old: list[NotebookNode], closely: bool) -> Iterator[str]:
    """Yield how a cell's outputs differ, beyond what another processor's rounding explains.

    Unless they are compared `closely`, only the kinds of output count.
    """
    kinds = [[(x.output_type, "image/png" in x.get("data", {})) for x in own] for own in (new, old)]
    if kinds[0] != kinds[1]:
        yield "It has other outputs than before."
    elif closely:
        for one, other in zip(new, old, strict=True):
            if "image/png" in one.get("data", {}):
                if not _same_picture(one.data["image/png"], other.data["image/png"]):
                    yield "Its picture has changed."
            elif not _same_text(now := "\n".join(texts([one])), "\n".join(texts([other]))):
                start = now[:200]
                yield f"Its text has changed. It begins: {start}"


def _same_text(one: str, other: str) -> bool:
    """Words must be equal. A number may differ by 0.1%, or by one in its last decimal.

    >>> _same_text("B is 0.52", "B  is 0.53"), _same_text("B is 0.52", "B is 0.55")
    (True, False)
    """
    if NUMBER.sub("#", one).split() != NUMBER.sub("#", other).split():
        return False
    for pair in zip(NUMBER.finditer(one), NUMBER.finditer(other), strict=True):
        a, b = (float(found[0].replace(",", "")) for found in pair)
        decimals, power = pair[0].groups("")
        last = float(f"1.5{power}") / 10 ** len(decimals) if decimals else 0.0
        share = 0.0 if pair[0][0].isdigit() and a < 2200 else 1e-3  # a count or a year is exact
        if not np.isclose(a, b, share, last):
            return False
    return True


def _same_picture(one: str, other: str) -> bool:
    a, b = (np.asarray(picture(x).reduce(SHRINK), dtype=int) for x in (one, other))
    return a.shape == b.shape and np.abs(a - b).max() <= SHADES


def texts(outputs: list[NotebookNode]) -> Iterator[str]:
    for output in outputs:
        yield output.get("text", "")
        data = output.get("data", {})  # sorted, as a saved notebook has them
        yield from (str(data[kind]) for kind in sorted(data) if kind != "image/png")


def picture(encoded: str) -> Image.Image:
    """Return a saved PNG, on white."""
    image = Image.open(io.BytesIO(base64.b64decode(encoded))).convert("RGBA")
    return Image.alpha_composite(Image.new("RGBA", image.size, "white"), image).convert("RGB")


def _small(encoded: str) -> str:
    """Return a PNG with a palette. Each of its colours is the commonest of those it stands for."""
    original = picture(encoded)
    image = original.quantize(COLOURS, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    pixels = np.asarray(original).reshape(-1, 3)
    _, first, counts = np.unique(pixels @ [65536, 256, 1], return_index=True, return_counts=True)
    commonest_last = first[np.argsort(counts, kind="stable")]
    palette = np.zeros((COLOURS, 3), np.uint8)
    palette[np.asarray(image).ravel()[commonest_last]] = pixels[commonest_last]
    image.putpalette(palette.tobytes())
    file = io.BytesIO()
    image.save(file, "png", optimize=True)
    return base64.b64encode(file.getvalue()).decode()


def write_proofs(notebook: NotebookNode, ends: list[list[str]], stem: Path) -> None:
    """Write STEM.md (cells and text outputs), STEM-01.png, ... and STEM-ends-1.png, ..."""
    stem.parent.mkdir(parents=True, exist_ok=True)
    pieces, count = [], 0
    for cell in notebook.cells:
        pieces.append(cell.source if cell.cell_type == "markdown" else f"```\n{cell.source}\n```")
        for output in cell.get("outputs", ()):
            data = output.get("data", {})
            if "image/png" in data:
                count += 1
                picture(data["image/png"]).save(f"{stem}-{count:02}.png")
                pieces.append(f"![]({stem.name}-{count:02}.png)")
            else:
                text = data.get("text/plain", output.get("text", ""))
                pieces.append("\n".join(f"> {line}" for line in text.splitlines()))
    Path(f"{stem}.md").write_text("\n\n".join(pieces) + "\n", encoding="utf-8")
    for number, pictures in enumerate(ends, start=1):
        _sheet([picture(x) for x in pictures if x]).save(f"{stem}-ends-{number}.png")


def _sheet(pictures: list[Image.Image]) -> Image.Image:
    """One row for each control: its low end on the left, its high end on the right."""
    width, height = pictures[0].size if pictures else (1, 1)
    sheet = Image.new("RGB", (2 * width, height * max(1, (len(pictures) + 1) // 2)), "white")
    for place, image in enumerate(pictures):
        sheet.paste(image, (place % 2 * width, place // 2 * height))
    return sheet
