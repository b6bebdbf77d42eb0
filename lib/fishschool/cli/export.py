"""The lessons as web pages that need no network: pictures are inside, equations are MathML."""

import html
import re
from importlib import resources
from pathlib import Path, PurePosixPath
from typing import Any

import jinja2
import nbformat
from latex2mathml.converter import convert
from nbconvert.filters import strip_ansi
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from fishschool.authoring import kernel, outputs
from fishschool.cli import workspace
from fishschool.cli.workspace import CommandError
from fishschool.language import ENGLISH, current, tr
from fishschool.translation.pages import RUN_FIRST, about

SIGNATURE = '<meta name="generator" content="fishschool export">'


def write(folder: Path) -> Path:
    """Write a page for each notebook in the present language; return the path of their index."""
    files = workspace.contents(current())
    sources = {str(PurePosixPath(x).with_suffix(".html")): x for x in files if x.endswith(".ipynb")}
    glossary = {"glossary.html": files["glossary.md"]} if "glossary.md" in files else {}
    for path in (folder / name for name in [*sources, *glossary, "index.html"]):
        if path.exists() and SIGNATURE.encode() not in path.read_bytes():
            raise CommandError(tr("{path} is in the way. Choose a new or empty folder.", path=path))
    notebooks = {name: nbformat.reads(files[x]().decode(), 4) for name, x in sources.items()}
    if current() != ENGLISH:
        _run({name: x for name, x in notebooks.items() if name.startswith("solutions/")})
    pages = {
        name: _page(_title(notebook), "\n".join(map(_cell, notebook.cells)), home="../index.html")
        for name, notebook in notebooks.items()
    }
    for name, make in glossary.items():
        pages[name] = _page(tr("Glossary"), _markdown(make().decode()), home="index.html")
    pages["index.html"] = _page("fishschool", _index(notebooks, bool(glossary)), home=None)
    for name, page in pages.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(page, encoding="utf-8")
    return folder / "index.html"


def _run(notebooks: dict[str, Any]) -> None:
    """A translation has no saved figures, so draw them."""
    print(tr("Running the lessons, to draw their figures. This takes some minutes."))
    for name, notebook in notebooks.items():
        print(" ", _title(notebook))
        notebook.cells = [cell for cell in notebook.cells if cell.id != RUN_FIRST]
        kernel.execute(notebook, current())
        for cell in (cell for cell in notebook.cells if cell.cell_type == "code"):
            cell.outputs = outputs.tidy(cell.outputs)
            for error in (x for x in cell.outputs if x.output_type == "error"):
                said = f"{error.ename}: {error.evalue}"
                raise CommandError(tr("{name} could not be made. {error}", name=name, error=said))


def mathml(latex: str, display: str) -> str:
    """Convert an equation; `display` is "inline" or "block"."""
    known = latex.replace("{aligned}", "{align*}")
    spaced = re.sub(r"(\\(?:log|ln|exp))\b(?!\s*(?:[(_^]|\\left))", r"\1\\,", known)  # not "logI"
    markup = convert(spaced.strip(), display=display)
    return markup.replace("<math ", f'<math alttext="{html.escape(latex.strip())}" ', 1)


class _Renderer(IPythonRenderer):
    """Jupyter's Markdown, with equations converted and links pointed at the other pages."""

    def inline_math(self, body: str) -> str:
        return mathml(body, "inline")

    def block_math(self, body: str) -> str:
        return mathml(body, "block")

    def latex_environment(self, name: str, body: str) -> str:
        return mathml(rf"\begin{{{name}}}{body}\end{{{name}}}", "block")

    def link(self, text: str, url: str, title: str | None = None) -> str:
        if "://" not in url:
            url = re.sub(r"(\.ipynb|(?<=glossary)\.md)(?=$|#)", ".html", url)
        return super().link(text, url, title)


def _markdown(text: str, attachments: Any = None) -> str:
    renderer = _Renderer(escape=False, attachments=attachments)
    return MarkdownWithMath(renderer=renderer).render(text)


def _cell(cell: Any) -> str:
    if cell.cell_type != "code":
        return _markdown(cell.source, cell.get("attachments"))
    code = highlight(cell.source, PythonLexer(), HtmlFormatter())
    if cell.metadata.get("jupyter", {}).get("source_hidden"):
        code = f"<details><summary>{tr('Show the code')}</summary>{code}</details>"
    return code + "".join(f'<div class="output">{_output(item)}</div>' for item in cell.outputs)


def _output(output: Any) -> str:
    data = output.get("data", {})
    for kind in ("image/png", "image/jpeg", "image/webp"):
        if kind in data:
            width = output.metadata.get(kind, {}).get("width")
            name = html.escape(tr("Figure"))
            size = f' width="{int(width)}"' if width else ""
            return f'<img alt="{name}"{size} src="data:{kind};base64,{data[kind].strip()}">'
    if markup := data.get("text/html") or data.get("image/svg+xml"):
        return markup
    if text := data.get("text/markdown") or data.get("text/latex"):
        return _markdown(text)
    if "application/vnd.jupyter.widget-view+json" in data:
        return f"<p><em>{tr('This part needs the running notebook.')}</em></p>"
    text = data.get("text/plain") or output.get("text") or output.get("evalue", "")
    return f"<pre>{html.escape(strip_ansi(text))}</pre>"


def _title(notebook: Any) -> str:
    prose = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    heading = re.search(r"^# +(.+)", prose, re.MULTILINE)
    return heading[1] if heading else tr("Lesson")


def _index(notebooks: dict[str, Any], is_translated: bool) -> str:
    rows = []
    for name in sorted({Path(name).name for name in notebooks}):
        kinds = {"solutions": tr("with answers and figures"), "course": tr("without answers")}
        pages = {f"{kind}/{name}": text for kind, text in kinds.items()}
        pages = {page: text for page, text in pages.items() if page in notebooks}
        links = " · ".join(f'<a href="{page}">{text}</a>' for page, text in pages.items())
        title = html.escape(_title(notebooks[next(iter(pages))]))
        rows.append(f"<tr><td>{title}</td><td>{links}</td></tr>")
    opening = tr(
        "A hands-on course in fish stock assessment. These pages are for reading: sliders show as "
        "still pictures."
    )
    more = _markdown(f"[{tr('Glossary')}](glossary.html)\n\n{about()}") if is_translated else ""
    return f"<h1>fishschool</h1><p>{opening}</p><table>{''.join(rows)}</table>{more}"


def _page(title: str, body: str, home: str | None) -> str:
    text = resources.files("fishschool.cli").joinpath("page.html").read_text("utf-8")
    colours = HtmlFormatter().get_style_defs(".highlight")
    words = {"language": current().replace("_", "-"), "all_lessons": tr("All lessons")}
    return jinja2.Template(text, autoescape=True).render(
        words, signature=SIGNATURE, title=title, body=body, home=home, colours=colours
    )
