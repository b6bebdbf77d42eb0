from tqdm import notebook

from fishschool import progress


def test_a_job_that_ends_early_leaves_no_red_bar_in_a_notebook(monkeypatch):
    monkeypatch.setattr("tqdm.auto.tqdm", notebook.tqdm)
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    with progress.bar("Profile", 30) as bar:
        bar.update(12)
        drawn = bar._shown.container.children[1]
    assert drawn.bar_style != "danger" and bar._shown.container.comm is None  # closed
