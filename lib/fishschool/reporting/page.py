"""The report: a working paper, as one web page that needs no other file, or as a Word document."""

from __future__ import annotations

import base64
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import jinja2

from ..diagnostics import Review
from ..display import legible
from ..fitting import Result
from ..language import speaking, tr
from ..projection import ReferencePoints
from .blocks import Paper, runs
from .contents import Contents, named_file, named_language, require_free, write_files
from .sections import describe

TITLE = tr("Stock assessment")


def report(
    fit: Result,
    path: str | PathLike[str],
    *,
    title: str = TITLE,
    review: Review | bool = True,
    projections: Any = None,
    reference_points: ReferencePoints | None = None,
    text: Mapping[str, str] | None = None,
    language: str | None = None,
    overwrite: bool = False,
) -> Path:
    """Write an assessment as a working paper, and return its path.

    The first page has the status, the doubts, the management table and the options. Then come the
    data, methods, results, diagnostics and projections, with marked places for your own text. An
    appendix has the Python that repeats the analysis.

    Parameters
    ----------
    fit
        Any fit, bootstrap, risk run, posterior or ensemble, of any model.
    path
        A file name that ends in .html, or in .docx for a paper that you can edit.
    title
        The title of the paper. For an index or a curve, the default gives way to the model's name.
    review
        The result of `fs.diagnostics.review`. True runs the checks now; False leaves them out,
        and the report says so.
    projections
        The result of `fs.projection.run` or `fs.projection.compare`.
    reference_points
        The targets and limits. By default those of the projections, or else
        `fs.projection.ReferencePoints()`.
    text
        Your own words for any of the places "authors", "meeting", "introduction", "data",
        "methods", "discussion" and "advice". A blank line starts a paragraph. The paper of an
        index or a curve has advice only if you give some.
    language
        The language of the paper, such as "es" or "en". By default that of the course. Your own
        title, text and names are not translated.
    overwrite
        Whether a file of this name may be replaced.

    Returns
    -------
    Path
        The file that was written.

    Examples
    --------
    >>> import tempfile
    >>> import fishschool as fs
    >>> fit = fs.surplus.fit(fs.datasets.atlantic_albacore())
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     fs.report(fit, f"{folder}/albacore.docx", review=False).name
    'albacore.docx'
    """
    path, language = named_file(path, (".html", ".docx", ".htm")), named_language(language)
    require_free([path], overwrite)  # before the slow work, too
    contents = Contents.of(fit, review, projections, reference_points)
    title = fit.title if contents.is_input and title == TITLE else title
    with speaking(language):
        paper = describe(contents, title, text)
    write_files({path: laid_out(paper, path.suffix)}, overwrite)
    return path


def laid_out(paper: Paper, ending: str) -> bytes:
    """Return the contents of a file with this ending."""
    with speaking(paper.language):
        if ending.lower() == ".docx":
            from .word import document  # on first use, so that others do not wait for python-docx

            return document(paper)
        return _template().render(paper=paper, runs=runs).encode()


def _template() -> jinja2.Template:
    """Everything is escaped: the template has no way to pass markup through."""
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"legible": legible, "base64": lambda x: base64.b64encode(x).decode()}
    return environment.get_template("report.html")
