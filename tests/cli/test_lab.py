import json
import os
import sys

import pytest
from jupyter_client.kernelspec import KernelSpecManager
from jupyterlab.labapp import LabApp

from fishschool.cli import lab, main


@pytest.mark.parametrize("trouble", [None, "name", "settings"])
def test_start_opens_lesson_00_on_localhost_with_this_python(
    folder, tmp_path, monkeypatch, trouble
):
    if trouble == "name":
        folder = folder / f"2026{os.pathsep}27"
    if trouble == "settings":  # a folder in its place cannot be written, even by root
        (folder / ".jupyter/labconfig/page_config.json").mkdir(parents=True)
    other = tmp_path / "jupyter/kernels/python3/kernel.json"
    other.parent.mkdir(parents=True)
    other.write_text(json.dumps({"argv": ["other"], "display_name": "Other", "language": "python"}))
    monkeypatch.setattr(os, "environ", os.environ | {"JUPYTER_PATH": str(tmp_path / "jupyter")})
    assert KernelSpecManager().get_kernel_spec("python3").argv == ["other"]
    options, kernel = [], []

    def launch(given):
        options.extend(given)
        kernel.extend(KernelSpecManager().get_kernel_spec("python3").argv)

    monkeypatch.setattr(LabApp, "launch_instance", launch)

    assert main(["start", str(folder), "--no-browser"]) == 0

    assert kernel[0] == sys.executable and lab.PLAIN_ERRORS in kernel
    assert os.path.samefile(os.getcwd(), folder) and os.path.exists(lab.FIRST_LESSON)
    assert {"--ServerApp.ip=127.0.0.1", "--no-browser"} <= set(options)
    assert not any("token" in option for option in options)  # Jupyter makes up a secret one


def test_a_missing_package_points_to_the_doctor(folder, monkeypatch, capsys):
    monkeypatch.setattr(os, "environ", dict(os.environ))
    monkeypatch.setitem(sys.modules, "jupyterlab.labapp", None)
    assert main(["start", str(folder)]) == 1
    assert "Run `fishschool doctor`" in capsys.readouterr().err
