"""A chart as positions for the SVG template."""

from assessments.engine import JsonObject

from .description import Chart, Series

WIDTH, RIGHT, TOP = 660, 18, 12
_DASH_ARRAYS = {"solid": "", "dash": "7 4", "dot": "2 3", "dashdot": "8 3 2 3"}


def layout(chart: Chart, height: int) -> JsonObject:
    left, bottom = 34 + 7 * max(len(text) for _, text in chart.y.ticks), height - 44

    def across(x: float) -> float:
        return round(left + chart.x.share(x) * (WIDTH - RIGHT - left), 1)

    def up(y: float) -> float:
        return round(bottom - chart.y.share(y) * (bottom - TOP), 1)

    def drawn(series: Series) -> JsonObject:
        points = [(across(x), up(y)) for x, y in series.points]
        half = min(max((across(chart.x.low + 1) - left) * 0.35, 1), 30) if series.style == "bars" else 0
        return {
            "series": series,
            "points": points,
            "path": " ".join(f"{x},{y}" for x, y in points),
            "bars": [(round(x - half, 1), y, round(2 * half, 1), round(bottom - y, 1)) for x, y in points if half],
            "dashes": _DASH_ARRAYS[series.dash],
        }

    legend, x, y = [], left, height + 12
    for series in (each for each in chart.series if each.in_legend):
        name = series.name if len(series.name) <= 80 else series.name[:79] + "…"
        if x > left and x + 34 + 6.6 * len(name) > WIDTH:
            x, y = left, y + 19
        legend.append({"series": series, "name": name, "dashes": _DASH_ARRAYS[series.dash], "x": x, "y": y})
        x += round(48 + 6.6 * len(name))
    x_ticks = [(across(value), text) for value, text in chart.x.ticks]
    y_ticks = [(up(value), text) for value, text in chart.y.ticks]
    grid = [f"M{x} {TOP}V{bottom}" for x, _ in x_ticks] + [f"M{left} {y}H{WIDTH - RIGHT}" for y, _ in y_ticks]
    return {
        "chart": chart,
        "height": y + 12 if legend else height,
        "frame": {
            "left": left,
            "top": TOP,
            "right": WIDTH - RIGHT,
            "bottom": bottom,
            "width": WIDTH - RIGHT - left,
            "height": bottom - TOP,
        },
        "middle": {"x": (left + WIDTH - RIGHT) // 2, "y": (TOP + bottom) // 2},
        "x_ticks": x_ticks,
        "y_ticks": y_ticks,
        "grid": "".join(grid),
        "areas": [drawn(series) for series in chart.series if series.style == "area"],
        "marks": [drawn(series) for series in chart.series if series.style != "area"],
        "labels": [(across(label.x), up(label.y), label) for label in chart.labels],
        "legend": legend,
    }
