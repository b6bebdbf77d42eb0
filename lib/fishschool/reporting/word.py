"""The paper as a Word document that can be edited.

It has real styles, and its captions and the references to them are fields, so that they can be
renumbered when the author adds a table or a figure.
"""

from __future__ import annotations

import io
from collections.abc import Iterable
from datetime import UTC, datetime
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Emu, Mm, Pt, RGBColor

from ..language import tr_as
from .blocks import Heading, Illustration, Listing, Numbered, Paper, Paragraph, Run, Tabular, runs

PAGE, MARGIN = (Mm(210), Mm(297)), Mm(20)  #: A4
WIDTH, TALLEST = PAGE[0] - 2 * MARGIN, Mm(215)
FONT, FIXED_FONT = "Arial", "Courier New"
#: The size of the type, whether it is bold, and the space before and after, in points.
LOOKS = {
    "Normal": (10, False, 0, 6),
    "Title": (17, True, 0, 4),
    "Heading 1": (13, True, 12, 4),
    "Heading 2": (11, True, 10, 3),
    "Caption": (9, False, 8, 3),
    "List Bullet": (9.5, False, 0, 3),
    "Footer": (8, False, 0, 0),
    "Byline": (10, False, 0, 2),
    "Status": (10.5, False, 2, 6),
    "Warning": (10, False, 4, 6),
    "Prompt": (10, False, 0, 3),
    "Note": (8.5, False, 3, 6),
    "Cell": (9, False, 1, 1),
    "Small Cell": (8, False, 0, 0),
    "Code": (8, False, 0, 0),
}
STYLES = {"body": "Normal", "status": "Status", "warning": "Warning", "bullet": "List Bullet"}
STYLES |= {"small": "Note", "prompt": "Prompt", "byline": "Byline"}
SHADES = {"Status": "E8F1F8", "Warning": "FBE3DE", "Prompt": "FFF6C8"}
PROOFING = tr_as("Not words: the code of the language in which Word checks spelling.", "en-GB")
ALIGN = {"l": "left", "r": "right", "c": "center"}


def document(paper: Paper) -> bytes:
    file = _blank(paper.title)
    writers: dict[type, Any] = {Heading: _heading, Paragraph: _paragraph, Tabular: _table}
    writers |= {Illustration: _figure, Listing: _listing}
    for block in paper.blocks:
        writers[type(block)](file, block)
    file.save(content := io.BytesIO())
    return content.getvalue()


def _blank(title: str) -> Any:
    """Return an empty document with the paper's page, styles and properties."""
    file = docx.Document()
    page, about = file.sections[0], file.core_properties
    page.page_width, page.page_height = PAGE
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = MARGIN
    about.title = _text(title)[:255]  # the most that a property holds
    about.author = about.last_modified_by = about.comments = ""
    about.language = str(PROOFING)
    about.created = about.modified = datetime.now(UTC)
    for name, (size, bold, before, after) in LOOKS.items():
        if name not in file.styles:
            file.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = file.styles["Normal"]
        style: Any = file.styles[name]
        for unwanted in style.element.xpath("w:rPr | w:pPr/w:pBdr | w:pPr/w:contextualSpacing"):
            unwanted.getparent().remove(unwanted)
        if name in SHADES:
            _add(style.element.get_or_add_pPr(), "shd", val="clear", fill=SHADES[name])
        style.font.name = FIXED_FONT if name == "Code" else FONT
        style.font.size, style.font.bold, style.font.color.rgb = Pt(size), bold, RGBColor(0, 0, 0)
        spacing = style.paragraph_format
        spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(before), Pt(after), 1.0
    file.styles["Code"].font.no_proof = True
    _add(file.styles["Normal"].element.rPr, "lang", val=PROOFING)
    footer = page.footer.paragraphs[0]
    footer.alignment = WD_ALIGN_PARAGRAPH.CENTER
    _field(footer, "PAGE", "1")
    return file


def _heading(file: Any, block: Heading) -> None:
    paragraph = file.add_heading(level=block.level)
    paragraph.paragraph_format.page_break_before = block.new_page or None
    _write(paragraph, runs(block.text))


def _paragraph(file: Any, block: Paragraph) -> None:
    paragraph = file.add_paragraph(style=STYLES[block.style])
    _write(paragraph, runs(block.lead and f"{block.lead} "), bold=True)
    _write(paragraph, runs(*block.pieces))


def _listing(file: Any, block: Listing) -> None:
    style = file.styles["Code"].style_id
    for line in block.code.splitlines():
        file.add_paragraph(line)._p.style = style


def _figure(file: Any, block: Illustration) -> None:
    paragraph = file.add_paragraph()
    paragraph.alignment, paragraph.paragraph_format.keep_with_next = WD_ALIGN_PARAGRAPH.CENTER, True
    paragraph.paragraph_format.space_before, paragraph.paragraph_format.space_after = Pt(10), 0
    picture = paragraph.add_run().add_picture(io.BytesIO(block.png), Emu(int(block.share * WIDTH)))
    if picture.height > TALLEST:
        picture.width, picture.height = picture.width * TALLEST // picture.height, TALLEST
    picture._inline.docPr.set("descr", _text(block.caption))
    _caption(file, block)


def _table(file: Any, block: Tabular) -> None:
    """Rules above and below, and under the header, which is repeated on each page."""
    _caption(file, block).paragraph_format.keep_with_next = True
    table = file.add_table(0, len(block.align))
    table.autofit = False
    borders = OxmlElement("w:tblBorders")
    table._tbl.tblPr.find(qn("w:tblLayout")).addprevious(borders)
    for side, size, colour in (("top", 8, "auto"), ("bottom", 8, "auto"), ("insideH", 2, "CCCCCC")):
        _add(borders, side, val="single", sz=size, color=colour)
    for column, share in zip(table.columns, block.shares, strict=True):
        column.width = Emu(int(share * WIDTH))
    style = file.styles["Small Cell" if block.dense else "Cell"].style_id
    for place, texts in enumerate(block.rows):
        row = table.add_row()
        _add(row._tr.get_or_add_trPr(), "cantSplit")
        if is_header := place == 0:
            _add(row._tr.trPr, "tblHeader")
        stays = is_header or (not block.dense and (place < len(block.rows) - 1 or block.note))
        for column, (cell, text) in enumerate(zip(row.cells, texts, strict=True)):
            if is_header:
                fill = block.colours[column].lstrip("#") if block.colours else "F0F0F0"
                _add(cell._tc.get_or_add_tcPr(), "shd", val="clear", fill=fill)
            paragraph = cell.paragraphs[0]
            look = _add(paragraph._p, "pPr")  # python-docx's own setters take four times as long
            _add(look, "pStyle", val=style)
            if stays:
                _add(look, "keepNext")
            _add(look, "jc", val=ALIGN[block.align[column]])
            _write(paragraph, runs(text), bold=is_header)
    _write(file.add_paragraph(style="Note" if block.note else "Small Cell"), runs(block.note))


def _caption(file: Any, block: Numbered) -> Any:
    paragraph = file.add_paragraph(style="Caption")
    mark = 2 * block.number + isinstance(block, Tabular)  # no two bookmarks may share a number
    _add(paragraph._p, "bookmarkStart", id=mark, name=block.anchor)
    paragraph.add_run(f"{block.word} ").bold = True
    _field(paragraph, f"SEQ {block.word} \\* ARABIC", str(block.number), bold=True)
    _add(paragraph._p, "bookmarkEnd", id=mark)
    paragraph.add_run(". ").bold = True
    _write(paragraph, runs(block.caption))
    return paragraph


def _write(paragraph: Any, pieces: Iterable[Run], bold: bool = False) -> None:
    for piece in pieces:
        if piece.target:
            _field(paragraph, f"REF {piece.target} \\h \\* CHARFORMAT", piece.text)
            continue
        run = paragraph.add_run()
        run.add_text(piece.text)
        if bold:
            run.bold = True
        if piece.subscript:
            run.font.subscript = True


def _field(paragraph: Any, instruction: str, shown: str, bold: bool | None = None) -> None:
    """Add text that Word keeps up to date. It is `shown` until then."""
    begin, code, middle, _, end = parts = [paragraph.add_run(x) for x in ("", "", "", shown, "")]
    for run in parts:
        run.bold = bold
    for run, kind in ((begin, "begin"), (middle, "separate"), (end, "end")):
        _add(run._r, "fldChar", fldCharType=kind)
    _add(code._r, "instrText").text = instruction


def _add(parent: Any, tag: str, **attributes: Any) -> Any:
    """Append an element for which python-docx has no method."""
    element = OxmlElement(f"w:{tag}", {qn(f"w:{k}"): str(v) for k, v in attributes.items()})
    parent.append(element)
    return element


def _text(text: str) -> str:
    return "".join(run.text for run in runs(text))
