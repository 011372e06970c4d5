"""Pictures of scans. Importing this module imports matplotlib."""

from __future__ import annotations

import math
import os
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MaxNLocator

from symfind.options import LOWEST
from symfind.report.fonts import Lettering
from symfind.report.ladder import Ladder, ends
from symfind.report.pictures import rendered, typeset
from symfind.report.text import counted, distance, inert, tail

_STRONG, _WEAK, _NOISE, _OTHER = "#14688f", "#9fc3d4", "#ececec", "#d4d4d4"
_COLOURS = (
    "#4477aa", "#ee6677", "#228833", "#ccbb44", "#66ccee", "#aa3377",
    "#ee7733", "#332288", "#44aa99", "#885533", "#ffaabb", "#555555",
)  # fmt: skip
_MOST_VECTOR_FRAMES = 2000
_MOST_NAMES = 45
"""As many as stand side by side below the picture without touching."""
_LONGEST_NAME = 32


def picture(ladders: Sequence[tuple[int, Ladder]], file: str | None, form: str) -> bytes:
    """One ladder as bars, or many side by side, each at its place along the horizontal axis.

    `file` is the one whose frames they are. If None, they come from several, and each is named.
    """

    def draw(lettering: Lettering) -> Figure:
        drawn = [(place, _drawable(ladder, lettering)) for place, ladder in ladders]
        title = file and lettering.drawable(inert(file))
        return _bars(drawn[0][1]) if len(drawn) == 1 else _map(drawn, title)

    return rendered(draw, (inert(ladder.name + ladder.formula) for _, ladder in ladders), form)


def _drawable(ladder: Ladder, lettering: Lettering) -> Ladder:
    name, formula = (lettering.drawable(inert(text)) for text in (ladder.name, ladder.formula))
    return replace(ladder, name=name, formula=formula)


def _bars(ladder: Ladder) -> Figure:
    count = len(ladder.rungs)
    figure = Figure(figsize=(7.5, 1.6 + 0.36 * count), layout="constrained")
    axes = figure.subplots()
    _tolerance_axis(axes, "x", ladder.rungs[-1].end)
    for place, rung in enumerate(ladder.rungs):
        colour = _STRONG if place == ladder.chosen else _WEAK
        # The edge keeps a very narrow range visible.
        axes.barh(place, rung.end - rung.start, 0.62, rung.start, color=colour, edgecolor=colour)
    axes.set_yticks(range(count), [typeset(rung.group) for rung in ladder.rungs])
    axes.set_ylim(count - 0.4, -0.6)
    axes.get_yticklabels()[ladder.chosen].set_fontweight("bold")
    figures = axes.secondary_yaxis("right")
    figures.set_ticks(range(count), ["{} to {} Å".format(*ends(rung)) for rung in ladder.rungs])
    figures.spines["right"].set_visible(False)
    figures.tick_params(length=0, labelsize=8.5, labelcolor="#555555")
    axes.tick_params(axis="y", length=0)
    axes.grid(axis="x", color="#dddddd")
    axes.set_axisbelow(True)
    keys = [Patch(color=_STRONG, label="likeliest group")]
    if ladder.noise > LOWEST:
        axes.axvspan(LOWEST, ladder.noise, color=_NOISE, zorder=0)
        keys.append(Patch(color=_NOISE, label="rounding noise of the file"))
    figure.legend(handles=keys, loc="outside lower center", ncols=2, frameon=False, fontsize=9)
    axes.set_title(f"{tail(ladder.formula, 24)}: {tail(ladder.name, 44)}", loc="left")
    return figure


def _map(ladders: Sequence[tuple[int, Ladder]], file: str | None) -> Figure:
    figure = Figure(figsize=(8.5, 4.8 if file else 6.2), layout="constrained")
    axes = figure.subplots()
    colours = _colours([ladder for _, ladder in ladders])
    places = sorted(place for place, _ in ladders)
    half = min((b - a for a, b in pairwise(places) if b > a), default=1) / 2
    boxes, fills = [], []
    for x, ladder in ladders:
        for start, end, group, *_ in ladder.rungs:
            boxes.append([(x - half, start), (x + half, start), (x + half, end), (x - half, end)])
            fills.append(colours.get(group, _OTHER))
    many = len(ladders) > _MOST_VECTOR_FRAMES
    axes.add_collection(
        PolyCollection(boxes, facecolors=fills, linewidths=0, antialiased=False, rasterized=many)
    )
    _tolerance_axis(axes, "y", max(ladder.rungs[-1].end for _, ladder in ladders))
    axes.set_xlim(places[0] - half, places[-1] + half)
    if file:
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        axes.set_xlabel("Frame")
    source = file or _name_each(axes, ladders)
    keys = [Patch(color=colour, label=typeset(group)) for group, colour in colours.items()]
    if _OTHER in fills:
        keys.append(Patch(color=_OTHER, label="other groups"))
    figure.legend(handles=keys, loc="outside right center", frameon=False)
    count = counted(len(ladders), "structure")
    axes.set_title(f"{tail(source, 44)}: {count}" if source else count, loc="left")
    return figure


def _name_each(axes: Axes, ladders: Sequence[tuple[int, Ladder]]) -> str:
    """Label the columns, leaving out the folder that all share. Returns that folder."""
    first = ladders[0][1].name
    folders = [first[: end + 1] for end, sign in enumerate(first) if sign == os.sep]
    common = [
        start for start in folders if all(ladder.name.startswith(start) for _, ladder in ladders)
    ]
    shared = common[-1] if common else ""
    step = math.ceil(len(ladders) / _MOST_NAMES)
    places = [place for place, _ in ladders[::step]]
    names = [ladder.name.removeprefix(shared) for _, ladder in ladders[::step]]
    # Both ends of a name tell: `run-7/relax/CONTCAR` by its start, `water.xyz[7]` by its end.
    half = _LONGEST_NAME // 2
    short = [n if len(n) <= _LONGEST_NAME else f"{n[:half]}…{n[1 - half :]}" for n in names]
    labels = short if len(set(short)) == len(set(names)) else names
    axes.set_xticks(places, labels, rotation=90, fontsize=8)
    if step == 1:
        for place in places[1:]:
            axes.axvline(place - 0.5, color="white", linewidth=1)
    else:
        axes.set_xlabel(f"In input order; one in {step} is named")
    return shared


def _colours(ladders: Sequence[Ladder]) -> dict[str, str]:
    """For the groups that cover the most of the picture, from high symmetry to low."""
    areas: Counter[str] = Counter()
    orders = {}
    for rung in (rung for ladder in ladders for rung in ladder.rungs):
        areas[rung.group] += round(1000 * math.log(max(rung.end / rung.start, 1)))
        orders[rung.group] = rung.order
    largest = [group for group, _ in areas.most_common(len(_COLOURS))]
    return dict(zip(sorted(largest, key=lambda group: -orders[group]), _COLOURS, strict=False))


def _tolerance_axis(axes: Axes, side: str, end: float) -> None:
    settings = {"scale": "log", "lim": (LOWEST, max(end, 2 * LOWEST)), "label": "Tolerance (Å)"}
    axes.set(**{side + name: value for name, value in settings.items()})
    axis = axes.xaxis if side == "x" else axes.yaxis
    axis.set_major_formatter(FuncFormatter(lambda value, _: distance(value)))
    axis.set_minor_formatter(FuncFormatter(lambda *_: ""))
