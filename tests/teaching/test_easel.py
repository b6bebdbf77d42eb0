"""A redraw must give the picture that Matplotlib gives for a new figure."""

import io

import matplotlib as mpl
import matplotlib.style
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from fishschool.plots.canvas import STYLE
from fishschool.teaching.easel import SIZES, Easel


def curve(ax, k):
    ax.plot([0, 1, 2], [0, k, 1], "o-", label=f"Run {k}")
    ax.plot([0, 2], [2, k])
    ax.set(xlim=(0, 2), ylim=(0, 4), xlabel="Year", ylabel="Catch (t)")


def titled(ax, k):
    curve(ax, k)
    ax.set_title(["", "One line", "Two\nlines", "Another line"][k])


def with_legend(ax, k):
    curve(ax, k)
    if k != 2:
        ax.legend(loc="upper left")
    ax.annotate(f"k = {k}", (1, k), (1.5, 3), arrowprops={"arrowstyle": "->"})


def outside_legend(ax, k):
    ax.plot([0, 1], label="A long name " * (k + 1))
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1))


def figure_legend(ax, k):
    curve(ax, k)
    ax.figure.legend(loc="outside lower center")


def growing(ax, k):
    ax.fill_between([0, 1 + k], [0, 100**k], alpha=0.3)
    ax.set(ylabel=f"Biomass {k}", yscale="log" if k == 2 else "linear")


def bars(ax, k):
    ax.bar(["seine", "line", "trap", "net"][k:], [1, 2, 3, 4][k:])
    ax.grid(k == 1)
    if k == 2:
        ax.tick_params(axis="x", rotation=45, labelcolor="red")
        ax.spines["right"].set_visible(True)


def own_ticks(ax, k):
    curve(ax, k)
    ticks = ax.set_xticks([[0, 1, 2], [0, 1, 2], [0, 0.5, 2], [0, 3]][k])
    assert len(ticks) == len(ax.get_xticks())
    if k == 2:
        ticks[1].label1.set_color("red")
    ax.set_yticks([1, 3], ["low", "high"] if k % 2 else None)
    ax.set_yticks([0.5, 2], minor=True)
    ax.grid(k == 1, which="both")


def same_words(ax, k):
    """The same words in the same place, but for one thing each."""
    curve(ax, k)
    changes = {"color": "C1", "alpha": 0.3, "size": 20, "weight": "bold", "rotation": 10}
    for row, (name, value) in enumerate(changes.items()):
        ax.text(0.2, 0.7 * row + 0.2, "Biomass", **({name: value} if k % 2 else {}))
    ax.text(1.9, 2, "Over the edge", clip_on=k == 2, in_layout=False)
    ax.text(1 + k / 2000, 3, "Two\nlines")
    ax.text(1, 1, r"$\frac{B}{B_0}$")


def picture_or_points(ax, k):
    if k % 2:
        ax.imshow(np.arange(12).reshape(3, 4) ** k)
    else:
        ax.scatter([1, 2], [3, k], c=[0, 1])


def colour_bar(ax, k):
    ax.figure.colorbar(ax.pcolormesh(np.arange(12).reshape(3, 4) * (k + 1)))


def twin(ax, k):
    curve(ax, k)
    if k % 2:
        ax.twinx().plot([0, 2], [10 * k, 0], color="C2")


def above_all(ax, k):
    curve(ax, k)
    if k:
        ax.figure.suptitle(f"Run {k}")


def pixels(png):
    return np.asarray(Image.open(io.BytesIO(png)).convert("RGB")).astype(int)


def new_figure(draw, position):
    with mpl.style.context([STYLE, {"figure.constrained_layout.use": False}]):
        figure = Figure(figsize=SIZES[1])
        FigureCanvasAgg(figure)
        draw(figure.subplots())
        for ax, bounds in zip(figure.axes, position, strict=True):
            ax.set_position(bounds)
        figure.canvas.draw()
        return np.asarray(figure.canvas.buffer_rgba())[..., :3].astype(int)


DRAWINGS = [curve, titled, with_legend, outside_legend, figure_legend, growing, bars]
DRAWINGS += [picture_or_points, twin, own_ticks]


@pytest.mark.parametrize("draw", DRAWINGS)
def test_a_redraw_equals_a_new_figure_and_nothing_is_cut_off(draw):
    easel = Easel(1)
    for k in (0, 1, 2, 3):
        kept = pixels(easel.paint(lambda ax, k=k: draw(ax, k)))
        position = [ax.get_position(True).bounds for ax in easel.figure.axes]
        fresh = new_figure(lambda ax, k=k: draw(ax, k), position)
        assert np.sum(np.abs(kept - fresh).max(axis=2) > 40) < 20, k
        edges = np.concatenate([kept[0], kept[-1], kept[:, 0], kept[:, -1]])
        assert (edges == 255).all(), k


def test_remembered_text_has_exactly_the_pixels_of_new_text():
    easel = Easel(1)
    for k in (0, 1, 2, 3):
        kept = pixels(easel.paint(lambda ax, k=k: same_words(ax, k)))
        position = [easel.axes[0].get_position(True).bounds]
        assert np.array_equal(kept, new_figure(lambda ax, k=k: same_words(ax, k), position)), k


@pytest.mark.parametrize("draw", [titled, growing, colour_bar, above_all])
def test_going_back_gives_exactly_the_first_picture(draw):
    easel = Easel(1)
    pictures = [easel.paint(lambda ax, k=k: draw(ax, k)) for k in (0, 2, 3, 0)]
    assert pictures[0] == pictures[-1] != pictures[1]


def test_axes_that_hold_still_are_painted_once(monkeypatch):
    full_draws, real = [], FigureCanvasAgg.draw
    monkeypatch.setattr(FigureCanvasAgg, "draw", lambda self: (full_draws.append(1), real(self)))
    easel = Easel(1)
    pictures = {easel.paint(lambda ax, k=k: with_legend(ax, k)) for k in range(4)}
    assert (len(pictures), len(full_draws)) == (4, 1)


def test_a_long_title_shrinks_and_a_hopeless_one_is_reported():
    easel = Easel(2)
    easel.paint(lambda axes: axes[0].set_title("A title that is somewhat too long. " * 2))
    title = next(x for x in easel.axes[0].findobj(mpl.text.Text) if "title" in x.get_text())
    assert easel.titles_fit
    assert title.get_fontsize() < 13
    assert title.get_window_extent().x1 < easel.axes[1].bbox.x0
    easel.paint(lambda axes: axes[0].set_title("Far too long. " * 12))
    assert not easel.titles_fit


def test_the_users_settings_are_left_alone():
    with mpl.rc_context({"font.size": 5}):
        Easel(3).paint(lambda axes: [curve(ax, 1) for ax in axes])
        assert mpl.rcParams["font.size"] == 5
