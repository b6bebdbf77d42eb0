"""Lesson 17 in Spanish: JupyterLab's menus, an exercise, a slider, a file and its report."""

import re

import pytest
from playwright.sync_api import expect

from . import driver
from .test_own_stock import LESSON, LONG, download, spanish_file, upload


def test_a_spanish_spreadsheet_gives_a_spanish_report(course, tmp_path):
    spanish = driver.start(tmp_path, "--language", "es", browser=course.browser)
    with spanish as curso, curso.open(LESSON) as notebook:
        menus = notebook.page.locator("#jp-MainMenu .lm-MenuBar-itemLabel")
        expect(menus).to_contain_text(
            ["Archivo", "Editar", "Ver", "Run", "Kernel", "Configuración"]
        )
        expect(notebook.page.locator("#jp-main-statusbar")).to_contain_text(
            re.compile("Idle|Inactivo")
        )
        exercise = notebook.find(".jp-CodeCell").filter(has_text='fs.check("17.cells"')
        answer = 'fs.check("17.cells", ["blank", "estimate", "zero"])'
        exercise.locator(".cm-content").fill(answer)
        notebook.menu("Run", "Ejecutar todas las celdas")
        notebook.finish_all()
        expect(exercise).to_contain_text("Correcto")

        explorer = notebook.explorers.first
        before = notebook.picture(explorer)
        notebook.drag(explorer, 1)
        driver.wait_for(lambda: notebook.picture(explorer) != before, "the picture to change")
        expect(explorer.get_by_role("button", name="Restablecer")).to_be_visible()

        box = upload(notebook, "merluza año.csv", spanish_file())
        expect(box).to_contain_text("Se leyó su archivo.")
        notebook.menu("Run", "Ejecutar todas las celdas")
        expect(notebook.find(".fishschool-download")).to_contain_text("merluza año.csv", **LONG)
        page = notebook.page.context.new_page()
        page.goto(download(notebook, "Descargar el informe", tmp_path).as_uri())
        row = page.locator("#table_1 tr", has_text="RMS (t").first
        msy = float(row.locator("td").nth(1).inner_text().replace(",", ""))
        assert msy == pytest.approx(30_000, rel=0.01)
        assert page.locator("html").get_attribute("lang") == "es"
        prose = " ".join(page.locator("p, li, td, th, h1, h2, h3").all_inner_texts())
        prose = re.sub(r"(?s)Referencias.*?Apéndice", "", prose)  # titles stay as published
        assert len(prose) > 5000 and not re.findall(r"\b(?:the|and|of|is|with)\b", prose)
