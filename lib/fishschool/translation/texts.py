"""Finds the text in Markdown, code and notebooks, and puts its translation in its place.

Each function calls `translate(english, kind)` for every piece of text, and uses what comes back.
So the same walk collects a catalogue's entries, and applies them.
"""

from __future__ import annotations

import ast
import copy
import io
import re
import tokenize
from collections.abc import Callable, Iterator
from typing import Any

Translate = Callable[[str, str], str]
Edit = tuple[tuple[int, int], tuple[int, int], str]  #: from (row, column), to, and the new text

PROSE, COMMENT, STRING, F_STRING = "prose", "comment", "string", "f-string"
MATHS = re.compile(r"\$\$.+?\$\$|\$[^$]+\$", re.DOTALL)
CODE = re.compile(r"```.*?```|`[^`]+`", re.DOTALL)
#: A heading, an item of a list or a row of a table: each is an entry of its own.
OPENING = re.compile(r" *(?:> *)*(?:#+ |[-*] |\d\d?\. |\||\$\$|```|<(?:/?details|summary))")
WORDS = re.compile(r"[A-Z][A-Za-z]|[A-Za-z]{2}[^\w]* [^A-Za-z]*[A-Za-z]| [a-z]{2}|[a-z]{2}[:,]? ")
#: Where even one word in small letters is for reading. Elsewhere, such a word is a key.
LABELS = re.compile(r"(set_|sup)?([xy]?label|title)|print|text|annotate|legend|Slider|Choice|unit")


def markdown(source: str, translate: Translate) -> str:
    """Translate each paragraph. Its lines are joined first, so wrapping it anew changes nothing.

    >>> print(markdown("One\\ntwo.\\n\\n$$x$$\\n\\n- three\\n  four", lambda x, _: x.upper()))
    ONE TWO.
    <BLANKLINE>
    $$x$$
    <BLANKLINE>
    - THREE FOUR
    """
    pieces = []
    for block in _blocks(source):
        text = block.strip()
        has_words = re.search("[A-Za-z]{2}", MATHS.sub("", CODE.sub("", text)))
        if has_words or "\\text{" in text or (text.startswith("```") and "# " in text):
            block = block.replace(text, translate(text, PROSE))
        pieces.append(block)
    return "\n".join(pieces)


def _blocks(source: str) -> list[str]:
    blocks: list[str] = []
    for line in source.split("\n"):
        last = blocks[-1] if blocks else ""
        if last.count("```") % 2 or last.count("$$") % 2:
            blocks[-1] += f"\n{line}"
        elif (
            OPENING.match(line)
            or not (line.strip("> ") and last.strip("> "))
            or re.match(r" *(#+ |\||```)", last)
            or last.endswith(("  ", "\\", "$$"))
        ):
            blocks.append(line)
        else:
            blocks[-1] += " " + re.sub("^ *(> *)*", "", line)
    return blocks


def code(source: str, translate: Translate, comments: bool = True) -> str:
    """Translate the strings that have words, and the comments. Names and keys stay.

    >>> code('ax.plot(data["catch"], label=f"In {year}")  # one line', lambda x, _: x + "!")
    'ax.plot(data["catch"], label=f"In {year}!")  # one line!'
    """
    lines = source.split("\n")
    python = re.sub(r"(?m)^ *[%!].*|^[\w.]+\?+", lambda magic: " " * len(magic[0]), source)
    edits = list(_strings(python, translate, comments))
    edits += _comments(python, translate) if comments else ()
    for (first, start), (last, end), text in sorted(edits, reverse=True):
        lines[first - 1 : last] = [lines[first - 1][:start] + text + lines[last - 1][end:]]
    return "\n".join(lines)


def _comments(source: str, translate: Translate) -> Iterator[Edit]:
    """Comments on lines of their own, one below another, are one entry."""
    groups: list[list[tokenize.TokenInfo]] = []
    for token in tokenize.generate_tokens(io.StringIO(source).readline):
        if token.type == tokenize.COMMENT:
            row, column = token.start
            above = groups[-1][-1] if groups else token
            alone = all(x.line.lstrip().startswith("#") for x in (above, token))
            if alone and above.start == (row - 1, column):
                groups[-1].append(token)
            else:
                groups.append([token])
    for group in groups:
        text = "\n".join(re.sub("^# ?", "", token.string) for token in group)
        if re.search("[A-Za-z]{2}", text) and (new := translate(text, COMMENT)) != text:
            start, end = group[0].start, group[-1].end
            yield start, end, "# " + new.replace("\n", "\n" + " " * start[1] + "# ")


def _strings(source: str, translate: Translate, docstrings: bool) -> Iterator[Edit]:
    rows = [line.encode() for line in source.split("\n")]  # ast counts columns in bytes

    def place(row: Any, column: Any) -> tuple[int, int]:
        return row, len(rows[row - 1][:column].decode())

    for node, is_label, is_docstring in _literals(ast.parse(source)):
        text, words = _template(node)
        if is_docstring and not docstrings:
            continue
        if WORDS.search(words) or (is_label and re.search("[a-z]{2}", words)):
            kind = F_STRING if isinstance(node, ast.JoinedStr) else STRING
            if (new := translate(text, kind)) != text:
                start = place(node.lineno, node.col_offset)
                end = place(node.end_lineno, node.end_col_offset)
                if literal := _literal(new, node, is_docstring):
                    yield start, end, literal


def _literals(node: ast.AST, is_label: bool = False) -> Iterator[tuple[ast.expr, bool, bool]]:
    """Yield each string, whether it stands where a label does, and whether it is a docstring."""
    if isinstance(node, ast.Expr) and isinstance(getattr(node.value, "value", None), str):
        yield node.value, True, True
    elif isinstance(node, ast.JoinedStr) or isinstance(getattr(node, "value", None), str):
        assert isinstance(node, ast.expr)
        yield node, is_label, False
    elif isinstance(node, ast.Call):
        name = ast.unparse(node.func).rpartition(".")[2]
        yield from _literals(node.func)
        for place, argument in enumerate(() if name in ("query", "eval") else node.args):
            is_option = name == "Choice" and place > 0  # the drawing code is given these
            yield from _literals(argument, bool(LABELS.fullmatch(name)) and not is_option)
        for keyword in node.keywords:
            if keyword.arg not in ("loc", "synonyms"):
                yield from _literals(keyword.value, bool(LABELS.fullmatch(keyword.arg or "")))
    else:
        keeps = is_label and isinstance(node, ast.List | ast.Tuple | ast.IfExp | ast.BinOp)
        for child in ast.iter_child_nodes(node):
            yield from _literals(child, keeps)


def _template(node: ast.expr) -> tuple[str, str]:
    """Return a string as a translator sees it, and its words alone."""
    if isinstance(node, ast.Constant):
        return str(node.value), re.sub("^#[0-9A-Fa-f]+$", "", str(node.value))  # not a colour
    assert isinstance(node, ast.JoinedStr)
    text = words = ""
    for part in node.values:
        if isinstance(part, ast.FormattedValue):
            quoted = f"!{chr(part.conversion)}" if part.conversion > 0 else ""
            form = f":{_template(part.format_spec)[0]}" if part.format_spec else ""
            text += f"{{{ast.unparse(part.value)}{quoted}{form}}}"
            words += "0"
        else:
            text += _template(part)[0].replace("{", "{{").replace("}", "}}")
            words += _template(part)[0]
    return text, words


def _literal(text: str, node: ast.expr, is_docstring: bool) -> str | None:
    """Return the code of a translated string; None if it would not compute what `node` does."""
    escaped = text.replace("\\", "\\\\")
    if is_docstring:
        return '"""' + re.sub(r'"(?="|$)', r'\\"', escaped) + '"""'
    prefix, escaped = "f" * isinstance(node, ast.JoinedStr), escaped.replace("\n", "\\n")
    quote = "'" if '"' in text and "'" not in text else '"'
    literal = prefix + quote + escaped.replace(quote, "\\" + quote) + quote
    try:
        return literal if _fields(ast.parse(literal)) == _fields(node) else None
    except SyntaxError:
        return None


def _fields(node: ast.AST) -> list[str]:
    return sorted(ast.dump(x) for x in ast.walk(node) if isinstance(x, ast.FormattedValue))


def notebook(original: dict[str, Any], translate: Translate) -> dict[str, Any]:
    """Translate a notebook's JSON. Its saved outputs are in English, so they are left out."""
    result = copy.deepcopy(original)
    for cell in result["cells"]:
        walk = code if cell["cell_type"] == "code" else markdown
        cell["source"] = walk("".join(cell["source"]), translate).splitlines(keepends=True)
        if cell["cell_type"] == "code":
            cell |= {"outputs": [], "execution_count": None}
    return result
