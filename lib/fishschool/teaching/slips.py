"""A plain sentence before Python's error, for learners who think in spreadsheets.

`fs.lesson` turns this on, and so does the kernel of `fishschool start`. Importing changes nothing.
"""

from __future__ import annotations

import ast
import builtins
import contextlib
import difflib
import inspect
import keyword
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from html import escape
from typing import Any

from ..errors import InputError
from ..language import ENGLISH, joined, speaking, tr
from . import messages
from .messages import describe

#: Functions of a spreadsheet, in English, Spanish, French and Portuguese, and Python's for them.
FUNCTIONS = {
    "ln log": "np.log(x)",
    "log10": "np.log10(x)",
    "exp": "np.exp(x)",
    "e": "np.exp(1)",
    "sqrt raiz racine": "np.sqrt(x)",
    "sum suma somme soma": "np.sum(values)",
    "average avg mean promedio moyenne media": "np.mean(values)",
    "median mediana mediane": "np.median(values)",
    "stdev stdevs desvest ecartype desvpad": "np.std(values, ddof=1)",
    "var": "np.var(values, ddof=1)",
    "max": "np.max(values)",
    "min": "np.min(values)",
    "abs": "abs(x)",
    "round redondear arrondi arred": "round(x, 2)",
    "power potencia puissance": "x ** y",
    "product producto produit produto": "np.prod(values)",
    "sumproduct sumaproducto sommeprod somarproduto": "np.sum(a * b)",
    "sumsq": "np.sum(values ** 2)",
    "count contar nb": "len(values)",
    "countif": "np.sum(values > 1)",
    "sumif": "np.sum(values[values > 1])",
    "percentile percentil centile": "np.quantile(values, 0.9)",
    "slope pendiente pente": "np.polyfit(x, y, 1)[0]",
    "intercept": "np.polyfit(x, y, 1)[1]",
    "correl": "np.corrcoef(x, y)[0, 1]",
    "if si se": "a if test else b",
    "and": "a and b",
    "or": "a or b",
    "pi": "np.pi",
    "true verdadero vrai verdadeiro": "True",
    "false falso faux": "False",
}
PYTHON = {name: code for names, code in FUNCTIONS.items() for name in names.split()}
METHODS = ("head", "tail", "dropna", "summary", "select")  #: of tables and fits, in the lessons
GAP = tr("A gap, `...`, is still unfilled. Replace it with your answer, then run the cell again.")
POWER = tr("In Python, a power is `**`, as in `2 ** 3`. The sign `^` means something else.")
COMMA = tr("A number has no commas in Python. Write `2400` for 2,400, and `0.2` for 0,2.")
TIMES = tr("A `*` may be missing. To multiply, write `2 * x` or `a * (b + c)`.")
BARE_COMMA = r"(?m)^[^(\[{\n]*=[^(\[{\n]*(?<![\w.])\d+,\d[^)\]}\n]*$"
CAPITALS = re.compile(r"\b([A-Z][A-Z10]+)(?:\.[A-Z]+)?\s*\(")
#: What the code may have, if Python cannot read it.
UNREADABLE = {
    r"(?m)^\s*=|=\s+=": tr(
        "A formula needs no `=` of its own. Write `name = formula`, with one `=`."
    ),
    r"[\d)]\s*%": tr("Python has no percent sign. Write 20% as `0.2`."),
    r"[×·÷−–²³]": tr(
        "Use the plain signs: `*` to multiply, `/` to divide, `-`, and `**` for a power."
    ),
    r"[“”‘’«»]": tr('Use straight quotes, as in `"word"`. Curly ones come from a word processor.'),
    r"[≥≤≠]|<>|=>|=<": tr("Compare with `>=`, `<=`, `==` for equal, and `!=` for not equal."),
    r"\b[A-Z]\$?\d+:\$?[A-Z]|\$": tr(
        "Python has no cell addresses. Use a name that holds the values."
    ),
    r"[(\[][^)\]\n]*;": tr("Separate the items with commas, and not with semicolons."),
    r"(?<![\w.])\d+,0\d|=\s*\d+,\d|:\s*\d+,\d+\s*[,}]|(?<![\w.])\d+ \d{3}\b": COMMA,
    r"\.\.\.\s*[\w(\"]|[\w)\"]\s*\.\.\.": tr("Delete the three dots when you fill a gap."),
    r"(?m)\d\s*(t|kg|tonnes|fish|years?|months?|toneladas|peces|años?|mes|meses)\s*$": tr(
        "Leave the unit out, or put it after a `#`."
    ),
    r"(?<![\w.])\d+\.?\d*(?![eEjJ_])[A-Za-z]|[\d)] +x +[\w(]|\)[\w]": TIMES,
    r"(?m)^\s*return\s*=": tr("Write `return` and then the value, with no `=`."),
}
#: What Python may say of such code. These are its own words, which are never translated.
COMPLAINTS = {
    r"never closed|unmatched|does not match|incomplete input|EOF": (
        tr("The brackets do not match. Each `(`, `[` or `{` needs its own closing bracket.")
    ),
    r"unterminated": tr("A quote is missing. Text needs one at each end."),
    r"indent|outside function": (
        tr(
            "The spaces at the start of a line matter. Lines inside a `def`, `for` or `if` start "
            "four spaces further in, and other lines start at the edge."
        )
    ),
    r"expected ':'": tr("A line that starts with `def`, `for` or `if` ends with a colon."),
    r"':' expected|meant '==' or ':='": (
        tr('A dictionary is written `{"key": value}`, and a test for equality is `==`.')
    ),
    r"positional argument follows": (
        tr("After one argument has a name, as in `seed=1`, every later one needs its name too.")
    ),
    r"keyword argument repeated": tr("One argument is given twice. Delete one of them."),
    r"cannot assign|cannot contain assignment": (
        tr(
            "The left of `=` must be one name, with no spaces or quotes. Python does not solve an "
            "equation: rearrange it on paper first. To compare, write `==`."
        )
    ),
    r"forgot a comma": (
        tr("Something is missing between two items: a comma, a `*`, or quotes around words.")
    ),
    r"": tr(
        "Python cannot read this. Look for a missing `*`, comma or bracket, or unquoted words."
    ),
}
#: What Python may say when it runs the code.
FAILURES = {
    r"[Ee]llipsis": GAP,
    r"for \^|bitwise_xor|'xor'|'rxor'": POWER,
    r"'(int|float|numpy\.(int|float)\d+)' object is not callable": TIMES,
    r"object is not callable": (
        tr(
            "Round brackets call a function. To pick an item, use square ones, as in "
            '`table["catch"]`. To multiply, write `*` before the bracket.'
        )
    ),
    r"'(method|function|builtin\w+|numpy\.[\w.]*(ufunc|Dispatcher))' object is not subscr": (
        tr("A function takes round brackets, as in `np.log(x)` or `fit.summary()`.")
    ),
    r"object is not subscriptable|invalid index to scalar": (
        tr(
            "Square brackets pick from a list or a table, and this is neither. For a number from a "
            'fit, write `fit.estimates["msy"]`. To group a sum, use round brackets.'
        )
    ),
    r"'(method|function)'": tr(
        "A function needs its brackets to give a value, as in `fit.summary()`."
    ),
    r"NoneType": tr(
        "Something has no value here. A function gives one only if it ends with `return`."
    ),
    r"'str'|concatenate str|convert string|dtype\('<U": (
        tr("Text is mixed with numbers. Write a number with no quotes.")
    ),
    r"multiply sequence|'(list|tuple)'|concatenate (list|tuple)": (
        tr(
            "One of these names holds a whole list. In a loop, use the name for one item. To work "
            "on all the items at once, make an array, as in `np.array([1, 2, 3])`."
        )
    ),
    r"missing \d+ required|positional arguments? but|multiple values for|takes (exactly|from)": (
        tr(
            "The function got too few or too many arguments. `help(name)` lists those that it "
            "takes. Several values go in one list, as in `np.mean([1, 2, 3])`."
        )
    ),
    r"interpreted as an integer|indices must be|valid indices|AxisError|as a data type": (
        tr(
            "A position or a count must be a whole number. Several values go in one list, as in "
            "`np.mean([1, 2, 3])`."
        )
    ),
    r"truth value": tr("This compares many values at once. Pick one, or count them with `np.sum`."),
    r"broadcast|[Ll]ength of|same length": tr(
        "Two arrays have different lengths. Check with `len`."
    ),
    r"out of (range|bounds)|out-of-bounds": (
        tr(
            "There is no item at that position. Python counts from 0, so three items are 0, 1 and "
            "2."
        )
    ),
    r"^ZeroDivisionError": tr("This divides by zero. Look at what stands after each `/`."),
    r"^FileNotFoundError": tr("There is no such file. Check its name, its ending and its folder."),
    r"^ModuleNotFoundError": tr(
        "No library has that name. Check its spelling in the `import` line."
    ),
}


def explain(
    error: BaseException,
    code: str,
    names: Mapping[str, Any] | None = None,
    cells: Iterable[str] = (),
) -> str:
    """Return the likely cause of an error in plain words, or "" if none is known.

    `names` are the notebook's names so far, and `cells` the code of its lesson.

    >>> explain(NameError("", name="LN"), "LN(2)")
    'Python has no `LN`. Write `np.log(x)`.'
    """
    return next(_causes(error, code, names or {}, cells), "")


def silent(code: str) -> str:
    """Return a warning for code that runs, but does not do what it would in a spreadsheet.

    >>> silent("x = 2^3") == POWER, silent("x = 2,400") == COMMA, silent("x = [2,400]")
    (True, True, '')
    """
    return next(_matching({r"\^": POWER, BARE_COMMA: COMMA}, _bare(code)), "")


def _causes(
    error: BaseException, code: str, names: Mapping[str, Any], cells: Iterable[str]
) -> Iterator[str]:
    with speaking(ENGLISH):  # our own errors are matched by their English, as Python's are
        said = f"{type(error).__name__}: {error}"
    if isinstance(error, SyntaxError):
        line = _bare(error.text or "")
        yield from _matching(UNREADABLE, line)
        yield from (_spreadsheet(x) for x in CAPITALS.findall(line) if x.lower() in PYTHON)
        yield from _matching(COMPLAINTS, error.msg)
    if isinstance(error, NameError) and not isinstance(error, UnboundLocalError):
        yield from _unknown(error.name or "", code, names, cells)
    if "ellipsis" in said.lower():
        yield GAP
    if isinstance(error, TypeError | ValueError | AttributeError):
        if warning := silent(code):
            yield warning
        if re.search(r"[-+*/(]\s*0,\d|\d,\d{3}\s*[-+*/]|[*/]\s*\d+,\d", _bare(code)):
            yield COMMA
        if found := re.search(r"np\.(min|max)\([^()\[\]=]*,(?!\s*\w+\s*=)", _bare(code)):
            name = found[1]
            yield tr(
                "`np.{name}` takes one list. To compare two numbers, write `{name}(a, b)`.",
                name=name,
            )
    yield from _needless_quotes(said, code, names)
    if isinstance(error, InputError):
        return
    if isinstance(error, AttributeError):
        yield from _no_attribute(error)
    if isinstance(error, KeyError) and re.search(r"\[\s*\d{4}\s*[-,]\s*\d{4}\s*\]", code):
        yield tr("For a range of years, write a colon, as in `.loc[1979:1983]`.")
    if isinstance(error, KeyError):
        yield from _no_key(error, code, names)
    if found := re.search(r"unexpected keyword argument '(\w+)'", said):
        yield _no_argument(found[1], code, names)
    yield from _matching(FAILURES, said)


def _needless_quotes(said: str, code: str, names: Mapping[str, Any]) -> Iterator[str]:
    """A refusal of text, where the text is the name of something that the learner has."""
    for word in re.findall(r"""[(=,\[]\s*["'](\w+)["']""", code):
        is_value = word in ("True", "False") and repr(word) in said
        if is_value or ("of type str" in said and not isinstance(names.get(word, ""), str)):
            yield tr("Write `{word}` with no quotes. In quotes, it is only text.", word=word)


def _matching(rules: Mapping[str, str], text: str) -> Iterator[str]:
    return (sentence for pattern, sentence in rules.items() if re.search(pattern, text))


def _bare(code: str) -> str:
    """Return code with no comments, and nothing inside its quotes."""
    strings = r'""".*?"""|"[^"\n]*"|\'[^\'\n]*\'|#[^\n]*'
    return re.sub(strings, lambda x: "" if x[0][0] == "#" else '""', code, flags=re.DOTALL)


def _spreadsheet(name: str) -> str:
    python = PYTHON[name.lower()]
    if name == "LOG":
        return tr("Write `np.log10(x)` for a spreadsheet's `LOG`, and `np.log(x)` for its `LN`.")
    return tr("Python has no `{name}`. Write `{python}`.", name=name, python=python)


def _near(name: Any, known: Iterable[Any]) -> str:
    """Offer the few known names that are most like this one."""
    by_case = {str(x).lower(): str(x) for x in known if not str(x).startswith("_")}
    close = difflib.get_close_matches(str(name).lower(), by_case, n=3, cutoff=0.65)
    listed = ", ".join(f"`{by_case[x]}`" for x in close)
    return tr("Did you mean {listed}?", listed=listed) if close else ""


def _unknown(name: str, code: str, names: Mapping[str, Any], cells: Iterable[str]) -> Iterator[str]:
    is_called = re.search(rf"\b{name}[.A-Z]*\s*\(", code)
    if name.lower() in PYTHON and (is_called or not PYTHON[name.lower()].endswith(")")):
        yield _spreadsheet(name)
    if name in ("fs", "np", "plt", "pd"):
        line = {"fs": "fishschool", "np": "numpy", "plt": "matplotlib.pyplot", "pd": "pandas"}[name]
        yield (
            tr(
                "`{name}` is not loaded yet. Run the first cell of the lesson, or write "
                "`import {line} as {name}`. After a restart, every cell must be run again.",
                name=name,
                line=line,
            )
        )
    made = rf"(?m)^(def {name}\(|(\w+, )*{name}(, \w+)* = |(from .* )?import .*\b{name}$)"
    for cell in (x for x in cells if re.search(made, x) and not re.search(made, code)):
        opening = cell.splitlines()[0][:60]
        yield (
            tr(
                "`{name}` is made in a cell that has not been run: the one that begins "
                "`{opening}`. Choose Run, and then Run All Above Selected Cell. If that cell "
                "fails, mend it first.",
                name=name,
                opening=opening,
            )
        )
    if is_called and name in METHODS:
        yield tr(
            "`{name}` follows a table or a column, after a dot: `values.{name}(…)`.", name=name
        )
    if name == "e":
        yield tr("For e to a power, write `np.exp(x)`.")
    for word in re.findall(rf"(?m)=\s*({name}(?:-[a-z]+)+)\s*(?:[,)]|$)", code):
        yield tr('If `{word}` is one word, put it in quotes: `"{word}"`.', word=word)
    if re.fullmatch(r"[A-Z][1-9]\d{0,2}", name) and "def " not in code and not _near(name, names):
        yield tr("Python has no cell addresses. Use a name that holds the value.")
    fits = [x for x in names.values() if hasattr(type(x), "estimates")]
    if "def " not in code and any(name in fit.estimates for fit in fits):
        yield (
            tr(
                '`{name}` belongs to a fit. Write `fit.estimates["{name}"]` for one number, or '
                '`fit.draws["{name}"]` for all the draws, with the name of your own fit.',
                name=name,
            )
        )
    if len(name) <= 2 or name in ("sigma", "alpha", "beta", "phi", "rho"):
        heads = " ".join(re.findall(r"def \w+\((.*?)\) *:", _bare(code)))
        given = re.findall(r"\w+", heads) + re.findall(r"(?m)^\s*(\w+) =", code)
        listed = ", ".join(f"`{x}`" for x in dict.fromkeys(given))
        said = tr(
            "Python does not know `{name}`. The symbols of an equation are not names in "
            "Python: use the name that holds that value, or its number.",
            name=name,
        )
        yield joined([said, tr("This cell has: {listed}.", listed=listed)]) if given[1:] else said
    own = re.findall(r"(?<![.\w])[A-Za-z]\w*", _bare(code))
    known = {*names, *own, *filter(str.islower, dir(builtins))} - {name, *keyword.kwlist}
    advice = _near(name, known) or tr("Check its spelling, and run the cell that makes it.")
    yield tr(
        'Python does not know `{name}`. {advice} If it is a word, put it in quotes: `"{name}"`.',
        name=name,
        advice=advice,
    )


def _no_attribute(error: AttributeError) -> Iterator[str]:
    name, owner = error.name or "", error.obj
    if getattr(owner, "__name__", "") == "numpy" and name.lower() in PYTHON:
        yield _spreadsheet(name)
    if inspect.isroutine(owner):
        yield tr("A function needs its brackets before the next dot, as in `fit.summary().loc`.")
    with contextlib.suppress(AttributeError, TypeError):
        if name in owner.estimates:  # type: ignore[attr-defined]
            yield tr('An estimate is picked by its name: `fit.estimates["{name}"]`.', name=name)
    if owner is not None and name:
        advice = _near(name, dir(owner)) or tr(
            "Type the dot, and press Tab to see what can follow."
        )
        yield tr("There is no `.{name}` here. {advice}", name=name, advice=advice)


def _values(code: str, names: Mapping[str, Any], pick: Callable[[Any], Any]) -> Iterator[Any]:
    """Yield the values of the parts of the code that are picked, if they are only dotted names."""
    with contextlib.suppress(SyntaxError):
        for part in filter(None, map(pick, ast.walk(ast.parse(code)))):
            first, *rest = ast.unparse(part).split(".")
            with contextlib.suppress(Exception):
                value = names[first]
                for name in rest:
                    value = getattr(value, name)
                yield value


def _no_key(error: KeyError, code: str, names: Mapping[str, Any]) -> Iterator[str]:
    def picked_from(node: Any) -> Any:
        is_it = isinstance(node, ast.Subscript) and getattr(node.slice, "value", ...) == key
        return node.value if is_it else None

    key = error.args[0] if error.args else ""
    if str(key).endswith("."):  # the library has put a sentence in the place of the key
        yield key
    for table in _values(code, names, picked_from):
        if hasattr(table, "columns") and key in table.index:
            yield tr("`{key}` is a row. Pick a row with `.loc[{key!r}]`.", key=key)
        if keys := list(getattr(table, "keys", list)()):
            listed = ", ".join(f"`{x!r}`" for x in keys[:12]) + (", …" if keys[12:] else "")
            yield tr("There is no `{key!r}` here. It has: {listed}.", key=key, listed=listed)
    yield (
        tr(
            "There is no `{key}` here. Show the table to see its names; capitals matter. A column "
            'is picked as `table["name"]`, and a row as `table.loc["name"]`.',
            key=key,
        )
    )


def _no_argument(name: str, code: str, names: Mapping[str, Any]) -> str:
    def called(node: Any) -> Any:
        return isinstance(node, ast.Call) and name in [x.arg for x in node.keywords] and node.func

    for function in _values(code, names, called):
        with contextlib.suppress(TypeError, ValueError):
            arguments = inspect.signature(function).parameters
            listed = ", ".join(f"`{argument}`" for argument in arguments)
            advice = _near(name, arguments) or tr("It takes {listed}.", listed=listed)
            return tr("This function has no argument `{name}`. {advice}", name=name, advice=advice)
    return tr(
        "This function has no argument `{name}`. `help(name)` lists those that it takes.", name=name
    )


class Coach:
    """Follows the cells of one IPython shell. An error is still an error, and stops Run All."""

    def __init__(self, shell: Any) -> None:
        self.shell, self.code = shell, ""
        self.cells: list[str] = []
        self.show_error, shell._showtraceback = shell._showtraceback, self.on_error
        shell.events.register("pre_run_cell", self.before)
        shell.events.register("post_run_cell", self.after)

    def before(self, info: Any) -> None:
        self.code = info.raw_cell

    def after(self, result: Any) -> None:
        if result is not None and result.success and (warning := silent(self.code)):
            text = tr("Take care. {warning}", warning=warning)
            messages.show(messages.box(messages.html(text), messages.ORANGE), text, slip=True)

    def on_error(self, kind: type, error: BaseException, traceback: list[str]) -> None:
        sentence = ""
        with contextlib.suppress(Exception):  # a fault here must not hide the learner's error
            sentence = explain(error, self.code, self.shell.user_ns, self.cells)
        if not isinstance(error, Exception) or (isinstance(error, InputError) and not sentence):
            return self.show_error(kind, error, traceback)
        sentence = sentence or tr(
            "Python stopped. Its reason is below, and its full report has more."
        )
        place = _place(error, self.code)
        report = escape(re.sub(r"\x1b\[[\d;]*m", "", "\n".join(traceback)))
        summary = tr("Show Python's full report")
        markup = (
            f"<b>{messages.html(sentence)}</b><br>{messages.html(place)}<details>"
            f'<summary style="cursor: pointer">{summary}</summary><pre>{report}</pre></details>'
        )
        messages.show(messages.box(markup, messages.ORANGE), f"{sentence}\n{place}", slip=True)
        return self.show_error(kind, error, [describe(error)])


def _place(error: BaseException, code: str) -> str:
    row = error.lineno if isinstance(error, SyntaxError) else None
    trace = error.__traceback__
    while trace and not row:
        row = trace.tb_lineno if trace.tb_frame.f_code.co_name == "<module>" else None
        trace = trace.tb_next
    if not row or row > len(lines := code.splitlines()):
        return ""
    line = lines[row - 1].strip()
    return tr("It happened in line {row} of this cell: `{line}`", row=row, line=line)


def load_ipython_extension(shell: Any) -> Coach:
    """Return the shell's coach, which it gets at the first call."""
    if not isinstance(coach := getattr(shell._showtraceback, "__self__", None), Coach):
        coach = Coach(shell)
    return coach
