"""Short messages for the learner, as HTML and as plain text."""

from __future__ import annotations

import re
from html import escape
from typing import Any

from IPython import get_ipython
from IPython.display import display

from ..errors import InputError

GREEN, ORANGE, GREY = "#009E73", "#D55E00", "#888888"


def html(text: str) -> str:
    """Escape `text`, and show what is between backticks as code.

    >>> html("Is `q` < 1?")
    'Is <code>q</code> &lt; 1?'
    """
    return re.sub(r"`([^`]+)`", r"<code>\1</code>", escape(str(text), quote=False))


def box(content: str, colour: str) -> str:
    """Return HTML in a tinted box that suits light and dark themes."""
    style = (
        f"border-left: 5px solid {colour}; background: {colour}18; padding: 0.6em 1em; "
        "margin: 0.3em 0; max-width: 52em; line-height: 1.5"
    )
    return f'<div class="tex2jax_ignore mathjax_ignore" style="{style}">{content}</div>'


def describe(error: BaseException) -> str:
    """Return an error as one sentence, with no traceback."""
    text = str(error).strip().rstrip(".")
    return f"{text}." if isinstance(error, InputError) else f"{type(error).__name__}: {text}."


def show(markup: str, text: str, **facts: Any) -> None:
    """Show HTML in a notebook, or text in a terminal. `facts` are for the lesson builder."""
    if get_ipython() is None:
        print(text)
    else:
        data = {"text/html": markup, "text/plain": text}
        display(data, raw=True, metadata={"fishschool": facts})
