"""A chart as a Plotly figure."""

import math
from html import escape
from typing import Any

from plotly.io import to_json

from assessments.engine import JsonObject

from .description import INK, Axis, Chart, Series

_MARKERS = {"ring": "circle-open"}
_ANCHORS = {"start": "left", "middle": "center", "end": "right"}


def _text(words: str) -> str:
    """Plotly reads labels as HTML."""
    return escape(words, quote=False)


def _position(axis: Axis, value: float) -> float:
    return math.log10(value) if axis.log else value


def _axis(axis: Axis) -> JsonObject:
    return {
        "title": {"text": _text(axis.label), "standoff": 10, "font": {"size": 15}},
        "type": "log" if axis.log else "linear",
        "range": [_position(axis, axis.low), _position(axis, axis.high)],
        "tickvals": [value for value, _ in axis.ticks],
        "ticktext": [text for _, text in axis.ticks],
        "showgrid": False,
        "linecolor": "#8b9aa0",
        "mirror": True,
        "automargin": True,
        "zeroline": False,
    }


def _trace(series: Series) -> JsonObject:
    trace: dict[str, Any] = {
        "type": "scatter",
        "name": _text(series.name),
        "legendgroup": _text(series.name),
        "x": [x for x, _ in series.points],
        "y": [y for _, y in series.points],
        "showlegend": series.in_legend,
        "opacity": series.opacity,
        "hoverinfo": "text" if series.hover else "skip",
        "hovertext": [_text(line) for line in series.hover],
    }
    if series.style == "area":
        return trace | {"mode": "none", "fill": "toself", "fillcolor": series.colour}
    if series.style == "line":
        line = {"color": series.colour, "dash": series.dash, "width": 2.5 if series.in_legend else 1.5}
        return trace | {"mode": "lines", "line": line}
    size = 13 if series.marker == "ring" else 9
    marker = {"color": series.colour, "symbol": _MARKERS.get(series.marker, series.marker), "size": size}
    return trace | {"mode": "markers", "marker": marker}


def _grid(chart: Chart) -> JsonObject:
    """As a trace, because Plotly's own grid lies under the filled zones."""
    lines = [((x, chart.y.low), (x, chart.y.high), (None, None)) for x, _ in chart.x.ticks]
    lines += [((chart.x.low, y), (chart.x.high, y), (None, None)) for y, _ in chart.y.ticks]
    x, y = zip(*(point for line in lines for point in line), strict=True)
    faint = {"color": "rgba(23,38,43,0.1)", "width": 1}
    return {
        "type": "scatter",
        "x": x,
        "y": y,
        "mode": "lines",
        "line": faint,
        "showlegend": False,
        "hoverinfo": "skip",
    }


def figure(chart: Chart) -> str:
    """As JSON. Plotly's check of each property is left to the tests, since it would take a fifth of the page's time."""
    layout = {
        "font": {"family": "'Source Sans 3', sans-serif", "size": 14, "color": INK},
        "margin": {"l": 64, "r": 20, "t": 34, "b": 50},
        "xaxis": _axis(chart.x),
        "yaxis": _axis(chart.y),
        "showlegend": True,
        "legend": {"orientation": "h", "y": -0.17, "yanchor": "top"},
        "hovermode": "closest",
        "hoverlabel": {"bgcolor": "white", "font": {"color": INK}},
        "annotations": [
            {
                "text": f"<b>{_text(label.text)}</b>",
                "x": _position(chart.x, label.x),
                "y": _position(chart.y, label.y),
                "xanchor": _ANCHORS[label.anchor],
                "font": {"color": label.colour},
                "showarrow": False,
            }
            for label in chart.labels
        ],
    }
    areas = [_trace(series) for series in chart.series if series.style == "area"]
    marks = [_trace(series) for series in chart.series if series.style != "area"]
    return to_json({"data": [*areas, _grid(chart), *marks], "layout": layout}, validate=False)
