"""Pictures of the amplitudes of modes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING

from symfind.report.comparison import Spectrum, k_point
from symfind.report.pictures import rendered, typeset
from symfind.report.text import counted, inert, tail

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from symfind.analyses.modes.naming import DistortionMode

_MOST_BARS = 20
_MOST_LINES = 8
_MOST_MARKED = 60
"""Structures. With more, the marks would hide the lines."""
_AMPLITUDE = "Amplitude (Å)"


def picture(spectra: Sequence[tuple[int, Spectrum]], across: str, form: str) -> bytes:
    """One structure's modes as bars, or those of many as lines along the axis `across`."""
    first = spectra[0][1]
    name = tail(first.name, 40) if len(spectra) == 1 else counted(len(spectra), "structure")
    title = inert(f"{name}: {first.descent}" if len(spectra) == 1 else f"The modes of {name}")
    if len(spectra) == 1:
        return rendered(lambda fonts: _bars(first.modes, fonts.drawable(title)), [title], form)
    return rendered(lambda fonts: _lines(spectra, fonts.drawable(title), across), [title], form)


def _label(mode: DistortionMode) -> str:
    point = f"{k_point(mode, greek=True)}, " if mode.k else ""
    return f"{point}{mode.dimension}D → {typeset(mode.group)}"


def _bars(modes: Sequence[DistortionMode], title: str) -> Figure:
    from matplotlib.figure import Figure

    shown = modes[:_MOST_BARS]
    figure = Figure(figsize=(7.5, 1.3 + 0.36 * len(shown)), layout="constrained")
    axes = figure.subplots()
    bars = axes.barh(range(len(shown)), [mode.amplitude for mode in shown], 0.62)
    axes.bar_label(bars, fmt="%.4f", padding=3, fontsize=8.5, color="#555555")
    axes.set_yticks(range(len(shown)), [_label(mode) for mode in shown])
    axes.set_ylim(len(shown) - 0.4, -0.6)
    axes.margins(x=0.12)
    axes.tick_params(axis="y", length=0)
    cut = f", for the largest {len(shown)} of {len(modes):,} modes" * (len(shown) < len(modes))
    axes.set_xlabel(_AMPLITUDE + cut)
    figure.suptitle(title, x=0.01, horizontalalignment="left")
    return figure


def _lines(spectra: Sequence[tuple[int, Spectrum]], title: str, across: str) -> Figure:
    """Modes that look alike in one structure are told apart by their rank there."""
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator

    series: dict[tuple[str, int], dict[int, float]] = {}
    for place, spectrum in spectra:
        seen: Counter[str] = Counter()
        for mode in spectrum.modes:
            seen[label := _label(mode)] += 1
            series.setdefault((label, seen[label]), {})[place] = mode.amplitude
    figure = Figure(figsize=(9, 4.8), layout="constrained")
    axes = figure.subplots()
    places = sorted(place for place, _ in spectra)
    largest = sorted(series, key=lambda key: -max(series[key].values()))[:_MOST_LINES]
    for label, rank in largest:
        values = [series[label, rank].get(place, 0.0) for place in places]
        marker = "o" if len(places) <= _MOST_MARKED else ""
        label += f", no. {rank}" * (rank > 1)
        axes.plot(places, values, marker=marker, markersize=3.5, label=label)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.set(xlabel=across, ylabel=_AMPLITUDE)
    axes.set_title(title, loc="left")
    figure.legend(loc="outside right center", frameon=False, fontsize=9)
    return figure
