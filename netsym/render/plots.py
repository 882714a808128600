"""Figures as pgfplots code. Numbers are rounded, so that every machine writes the same bytes."""

import math
from collections.abc import Callable

from netsym.errors import InputError
from netsym.proof.document import Curve, Figure, Plot

# Okabe and Ito's palette, which stays distinct for colour-blind readers.
PALETTE = ((0, 114, 178), (213, 94, 0), (0, 158, 115), (204, 121, 167), (230, 159, 0), (60, 60, 60))
_STYLES = {
    "solid": "",
    "dashed": ", dashed",
    "dotted": ", densely dotted",
    "points": ", only marks, mark=*, mark size=1.1pt",
}


def colour(curve: Curve, position: int) -> tuple[int, int, int]:
    return PALETTE[(position if curve.colour is None else curve.colour) % len(PALETTE)]


def pgfplots(figure: Figure, text: Callable[[str], str]) -> list[str]:
    try:
        plots = list(figure.plots())
        return [
            _axis(plot, text, min(len(plots), 3 if len(plots) % 3 == 0 else 2)) for plot in plots
        ]
    except Exception as error:  # The function is the user's own code.
        raise InputError(f"{figure.place}: the figure {figure.name} failed: {error!r}") from None


def _axis(plot: Plot, text: Callable[[str], str], columns: int) -> str:
    width, height = {1: (0.72, 0.36), 2: (0.385, 0.3), 3: (0.225, 0.22)}[columns]
    options = [
        f"scale only axis, width={width}\\linewidth, height={height}\\linewidth",
        f"xlabel={{{text(plot.xlabel)}}}, ylabel={{{text(plot.ylabel)}}}, "
        f"title={{{text(plot.title)}}}",
        "font=\\footnotesize, title style={yshift=-1.2ex}, ylabel near ticks, enlarge x "
        "limits=false",
        "scaled ticks=false, tick label style={font=\\scriptsize, /pgf/number format/fixed}",
        "legend style={draw=none, font=\\scriptsize, at={(0.5,0)}, anchor=north, yshift=-6.5ex}",
        f"legend columns={(4, 2, 1)[columns - 1]}, legend cell align=left, legend "
        f"style={{column sep=3pt}}",
        *(f"{axis}mode=log, max space between ticks=45" for axis in "xy" if axis in plot.log),
        *([f"ymin={plot.ylim[0]:g}, ymax={plot.ylim[1]:g}"] if plot.ylim else []),
    ]
    lines = ["\\begin{axis}[" + ",\n  ".join(options) + "]"]
    for position, curve in enumerate(plot.curves):
        style = "color={{rgb,255:red,{};green,{};blue,{}}}, thick".format(*colour(curve, position))
        style += _STYLES[curve.style] + ("" if curve.label else ", forget plot")
        style += "" if curve.error is None else ", error bars/.cd, y dir=both, y explicit"
        errors = (
            [""] * len(curve.x) if curve.error is None else [f"+-(0,{e:.2g})" for e in curve.error]
        )
        points = [
            f"({x:.4g},{y:.4g}){error}"
            for x, y, error in zip(curve.x, curve.y, errors, strict=True)
            if math.isfinite(x) and math.isfinite(y)
        ]
        rows = "\n  ".join(" ".join(points[i : i + 6]) for i in range(0, len(points), 6))
        lines.append(f"\\addplot[{style}] coordinates {{\n  {rows}}};")
        lines += [f"\\addlegendentry{{{text(curve.label)}}}"] if curve.label else []
    return "\n".join([*lines, "\\end{axis}"])
