"""A link that opens the course in another language, on a server that `start` did not launch.

This is an extension of Jupyter's server. `fishschool/es` copies the Spanish course to `my-course`,
sets JupyterLab's menus to Spanish, and goes to the first lesson.
"""

import asyncio
import json
from pathlib import Path
from typing import Any

from jupyter_server.base.handlers import JupyterHandler
from jupyter_server.utils import url_path_join
from jupyterlab.commands import get_user_settings_dir
from tornado import web

from fishschool import language
from fishschool.cli import lab, languages, workspace


class LanguageLink(JupyterHandler):
    @web.authenticated
    async def get(self, name: str) -> None:
        if (code := language.nearest(name)) is None:
            known = ", ".join(language.languages())
            raise web.HTTPError(404, f"The course has these languages: {known}.")
        root = Path(self.settings["server_root_dir"]).expanduser()
        lesson = await asyncio.to_thread(_prepare, root / "my-course", code)
        self.redirect(url_path_join(self.base_url, "lab/tree", lesson.relative_to(root).as_posix()))


def _prepare(folder: Path, code: str) -> Path:
    place = languages.place(folder, code)
    place.remember()
    workspace.fill(place.folder)
    workspace.trust(code)
    setting = Path(get_user_settings_dir(), lab.MENUS.replace(":", "/") + ".jupyterlab-settings")
    setting.parent.mkdir(parents=True, exist_ok=True)
    setting.write_text(json.dumps({"locale": lab.language_pack(code)}), encoding="utf-8")
    return place.folder / lab.FIRST_LESSON


def _load_jupyter_server_extension(server: Any) -> None:
    route = url_path_join(server.base_url, r"fishschool/([\w-]+)")
    server.web_app.add_handlers(".*$", [(route, LanguageLink)])


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": __name__}]
