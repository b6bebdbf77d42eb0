"""Links that hold the report, in both its forms, and the workbook themselves.

They need no file on the server and no knowledge of its address, so they work alike on a laptop,
on Binder and on a hub, and the browser decides where each file goes.
"""

from __future__ import annotations

import base64
import re
from html import escape
from pathlib import Path
from typing import Any

import ipywidgets as widgets

from ... import diagnostics
from ...display import html_doubts
from ...doubts import split
from ...fitting import Result
from ...language import speaking, tr
from ...reporting.contents import Contents, named_language
from ...reporting.page import laid_out
from ...reporting.sections import describe
from ...reporting.spreadsheets import all_tables, workbook
from .. import messages

OFFICE = "application/vnd.openxmlformats-officedocument"
KINDS = {
    ".html": (tr("Download the report"), "text/html"),
    ".docx": (tr("Download the paper for Word"), f"{OFFICE}.wordprocessingml.document"),
    ".xlsx": (tr("Download the workbook"), f"{OFFICE}.spreadsheetml.sheet"),
}
LOOK = (
    "display: inline-block; margin: 0.5em 1em 0 0; padding: 0.4em 1em; border-radius: 4px; "
    "background: #0072B2; color: white; font-weight: bold; text-decoration: none"
)


def download(
    fit: Result,
    *,
    title: str,
    review: diagnostics.Review,
    projections: Any = None,
    reference_points: Any = None,
    text: Any = None,
    language: str | None = None,
) -> widgets.HTML:
    """Return buttons that download what `fs.report` and `fs.export` write for this fit.

    Parameters
    ----------
    fit, title, review, projections, reference_points, text, language
        As for `fs.report`. `language` is that of the files, and not of the box.

    Returns
    -------
    ipywidgets.HTML
        A box with the fit's doubts, the review's verdict and three buttons. It is green only if
        the fit converged, has no doubts, and passed every check.

    Examples
    --------
    >>> import fishschool as fs
    >>> fit = fs.depletion.leslie([50, 26, 12, 7], [1, 1, 1, 1])
    >>> box = download(fit, title="Pond", review=fs.diagnostics.review(fit))
    >>> "Download the report" in box.value
    True
    """
    contents = Contents.of(fit, review, projections, reference_points)
    with speaking(named_language(language)):
        paper = describe(contents, title, text)  # once, since its figures take most of the time
        files = {ending: laid_out(paper, ending) for ending in (".html", ".docx")}
        files[".xlsx"] = workbook(all_tables(contents))
    source = str(getattr(fit.data, "source", tr("your data")))
    name = re.sub(r"[^\w-]+", "_", Path(source).stem) + "-assessment"
    links = "".join(_link(name, ending, content) for ending, content in files.items())
    doubts = split(fit.notes)[0]
    ready = escape(tr("The assessment of {stock} is ready.", stock=source))
    words = html_doubts(doubts) if doubts else ""
    words += f"<b>{ready}</b> {review.verdict}<br>"
    colour = messages.GREEN if review.passed and fit.converged and not doubts else messages.ORANGE
    return widgets.HTML(messages.box(words + links, colour)).add_class("fishschool-download")


def _link(name: str, ending: str, file: bytes) -> str:
    (words, kind), content = KINDS[ending], base64.b64encode(file).decode()
    return (
        f'<a download="{name}{ending}" href="data:{kind};base64,{content}" style="{LOOK}">'
        f"{escape(str(words))}</a>"
    )
