import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from fishschool import resources
from fishschool.cli.workspace import KERNEL


@pytest.fixture
def originals(tmp_path, monkeypatch):
    """A course of two lessons, in place of the real one, and a Jupyter that knows nothing yet."""
    root = tmp_path / "originals"
    table = new_output("display_data", {"text/html": "<b style='color: red'>table</b>"})
    for name in ("00_start_here", "05_f_deviates"):
        for kind, outputs in (("course", []), ("solutions", [table])):
            cells = [new_markdown_cell(f"# Año {name}"), new_code_cell("1 < 2", outputs=outputs)]
            (root / kind).mkdir(parents=True, exist_ok=True)
            nbformat.write(
                new_notebook(cells=cells, metadata=KERNEL), root / kind / f"{name}.ipynb"
            )
    for name in (
        *("data/README.md", "data/templates/annual.csv", "data/__pycache__/x.pyc"),
        *("solutions/source/00_start_here.py", "course/.ipynb_checkpoints/00.ipynb"),
    ):
        (root / name).parent.mkdir(exist_ok=True)
        (root / name).write_text("original")
    monkeypatch.setattr(resources, "folder", lambda name: root / name)
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(tmp_path / "jupyter"))
    monkeypatch.delenv("FISHSCHOOL_CHECKOUT", raising=False)
    monkeypatch.chdir(tmp_path)
    return root


@pytest.fixture
def folder(originals, tmp_path):
    return tmp_path / "mi curso de evaluación"
