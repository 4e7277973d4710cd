"""Draws tables of results with matplotlib."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ._arrow import without_arrow
from ._errors import InputError
from ._table import Schema
from ._times import is_model_date

try:
    import matplotlib.dates
    import matplotlib.pyplot as plt
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
except ImportError as missing:
    raise ImportError("Curvewise's plots need matplotlib: install it with `pip install matplotlib`.") from missing

_MOST_IN_LEGEND = 10
_MONTHS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]


@dataclass(frozen=True)
class _Style:
    """Which columns make a table's panels and the lines within them, and what its vertical axis shows."""

    panels: tuple[str, ...] = ()
    lines: tuple[str, ...] = ()
    quantity: str = "{}"
    about_zero: bool = False
    #: Ratios lie about 1, as differences do about 0.
    is_ratio: bool = False


_COMPARISON = ("term", "within_term", "within", "level", "other")

# The first of these that a result has is its main table.
_STYLES = {
    "curves": _Style(("id",)),
    "effects": _Style(("term",), ("level",), "effect on {}", True),
    "correlation": _Style(("id1", "id2"), (), "correlation", True),
    "templates": _Style(("class", "cluster", "component")),
    "coefficients": _Style(("id",)),
    "confusion": _Style(),
    "mean": _Style(("id",)),
    "variance": _Style(("id",), (), "variance"),
    "covariance": _Style(("id1", "id2"), (), "covariance", True),
    "components": _Style((), ("component",), "component", True),
    "noise": _Style((), (), "SD of the noise"),
    "derivatives": _Style(("id", "order"), (), "derivative of {}", True),
    "mean_derivatives": _Style(("order",), (), "derivative of {}", True),
    "contrasts": _Style(("term", "level", "other"), (), "difference in {}", True),
    "means": _Style(("term",), ("level",)),
    "simple": _Style(_COMPARISON, (), "difference in {}", True),
    "ratios": _Style(_COMPARISON, (), "ratio of {}", is_ratio=True),
    "variability": _Style(("term",), (), "SD"),
}


def main_table(tables: list[str]) -> str:
    for name in _STYLES:
        if name in tables:
            return name
    raise InputError(f"none of the tables {tables} has a plot")


def draw(
    name: str, rows: pd.DataFrame, schema: Schema, observed: pd.DataFrame | None, value: str, most: int
) -> Figure:
    if name not in _STYLES:
        raise InputError(f"the table {name!r} has no plot. Those that have one are {', '.join(_STYLES)}")
    if name != "confusion" and not any(axes <= set(rows.columns) for axes in ({"time"}, {"time1"}, {"x", "y"})):
        raise InputError("a fit with several predictors has no plot")
    style = _STYLES[name]
    textual = [each for each in ("time", "time1", "time2") if pd.api.types.infer_dtype(rows.get(each, [])) == "string"]
    if textual:
        rows, observed = rows.assign(**{each: _years(rows[each], schema.calendar) for each in textual}), None
    if "id1" in rows.columns:
        rows = _each_pair_once(rows, name == "covariance")
    if rows.empty or most < 1:
        raise InputError(f"there is nothing to draw in the table {name!r}")
    predictors = [rows.columns[place] for place in schema.predictors_in(list(rows.columns))]
    further = [each for each in predictors if each not in (["time"] if "time" in rows.columns else ["x", "y"])]
    keys = ["group", *style.panels, *(style.lines if "x" in rows.columns else ()), *further]
    panels = _split(rows, list(dict.fromkeys(keys)))
    captions = {each: each for each in ("cluster", "component", "order", "class", "group", *further)}
    if "group" in schema.columns and "group" not in further:
        captions["group"] = schema.name("by") or "group"
    shown = panels[:most]
    across = min(len(shown), 4 if len(shown) > 9 else math.ceil(math.sqrt(len(shown))))
    down = math.ceil(len(shown) / across)
    size = (max(6.0, 3.3 * across), max(4.0, 2.6 * down))
    figure, grid = plt.subplots(down, across, figsize=size, squeeze=False, layout="constrained")
    quantity = _plain(style.quantity.format(value))
    for axes, (key, part) in zip(grid.flat, shown):
        axes.set_title(_title(key, captions, style), fontsize="medium")
        if name == "confusion":
            _confusion(axes, part)
        elif "time" in part.columns:
            _lines(axes, part, style, key.get("term") != "mean")
            _data(axes, observed, key)
        else:
            _map(axes, part, _colour_limits(rows, key, style), schema)
    for axes in grid.flat[len(shown):]:
        axes.remove()
    if "time" in rows.columns:
        hours = " (hours)" if rows["time"].dtype.kind == "m" else ""
        figure.supxlabel(_plain(schema.name("time") or "time") + hours, fontsize="medium")
        figure.supylabel(quantity, fontsize="medium")
    heading = [] if "time" in rows.columns or name == "confusion" else [quantity]
    heading += [f"the first {len(shown)} of {len(panels)} panels"] if len(panels) > len(shown) else []
    if heading:
        figure.suptitle(", ".join(heading), fontsize="medium")
    return figure


def _each_pair_once(rows: pd.DataFrame, with_variances: bool) -> pd.DataFrame:
    first_seen: dict[frozenset[Any], tuple[Any, Any]] = {}
    pairs = zip(rows["id1"], rows["id2"])
    kept = rows[[first_seen.setdefault(frozenset(pair), pair) == pair for pair in pairs]]
    return kept if with_variances else kept[kept["id1"] != kept["id2"]]


def _split(rows: pd.DataFrame, wanted: list[str]) -> list[tuple[dict[str, Any], pd.DataFrame]]:
    """The rows of each combination of some columns: in a factor's order, and otherwise as they come."""
    keys = [name for name in wanted if name in rows.columns]
    if not keys:
        return [({}, rows)]
    codes = [rows[name].cat.codes if rows[name].dtype == "category" else pd.factorize(rows[name])[0] for name in keys]
    parts = [part for _, part in rows.groupby(codes if len(codes) > 1 else codes[0])]
    return [({name: part[name].iloc[0] for name in keys}, part) for part in parts]


def _plain(label: object) -> str:
    """Text in which matplotlib finds no mathematics."""
    return str(label).replace("$", r"\$")


def _title(key: dict[str, Any], captions: dict[str, str], style: _Style) -> str:
    words = {name: _plain(value) for name, value in key.items() if name != "level" or key.get("term") != "mean"}
    if "other" in words and "term" in words:
        sides = [side for side in (words["level"], words.pop("other")) if side]
        words["level"] = (" / " if style.is_ratio else " − ").join(f"({s})" if " + " in s else s for s in sides)
    if "within_term" in words:
        factor, level = words.pop("within_term"), words.pop("within")
        words.update({"within": f"{factor} {level}"} if level else {})
    return ", ".join(f"{_plain(captions[name])} {word}" if name in captions else word for name, word in words.items())


def _years(dates: pd.Series, calendar: str | None) -> pd.Series:
    """Dates that are text, as years with a fraction."""
    parts = dates.str.extract(r"(-?\d+)-(\d\d)-(\d\d)(?:T(\d\d):(\d\d):([\d.]+))?").astype(float).fillna(0)
    year, month, day, hour, minute, second = parts.to_numpy().T
    months = [30] * 12 if calendar == "360_day" or any(map(is_model_date, dates.unique())) else _MONTHS
    days = np.cumsum([0, *months])[month.astype(int) - 1] + day - 1 + (hour + minute / 60 + second / 3600) / 24
    return pd.Series(year + days / sum(months), dates.index)


def _coordinates(times: pd.Series) -> Any:
    """Times as matplotlib can place them."""
    if isinstance(times.dtype, pd.CategoricalDtype):
        times = times.astype(times.cat.categories.dtype)
    times = without_arrow(times)
    if isinstance(times.dtype, pd.PeriodDtype):
        times = times.dt.start_time
    if times.dtype.kind == "m":
        times = times / pd.Timedelta(hours=1)
    if times.dtype.kind in "MO":
        return pd.to_datetime(times).dt.tz_localize(None).to_numpy()
    return times.to_numpy(dtype=float)


def _label_dates(axis: Any, coordinates: Any) -> None:
    if coordinates.dtype.kind == "M":
        locator = matplotlib.dates.AutoDateLocator(minticks=3, maxticks=6)
        axis.set_major_locator(locator)
        axis.set_major_formatter(matplotlib.dates.ConciseDateFormatter(locator))


def _lines(axes: Axes, rows: pd.DataFrame, style: _Style, may_be_zero: bool) -> None:
    """Estimates with their pointwise intervals, and more faintly their simultaneous bands."""
    lines = _split(rows, list(style.lines))
    for key, line in lines:
        line = line.sort_values("time")
        times = _coordinates(line["time"])
        estimates = line["mean" if "mean" in line.columns else "value"].to_numpy()
        label = "".join(" " + _plain(each) for each in key.values())
        (drawn,) = axes.plot(times, estimates, label=label, linewidth=1.4, marker="o" if len(line) == 1 else "")
        for prefix, alpha in (("", 0.25), ("band_", 0.12)) if len(lines) <= _MOST_IN_LEGEND else ():
            if prefix + "lower" in line.columns:
                ends = line[prefix + "lower"].to_numpy(), line[prefix + "upper"].to_numpy()
                axes.fill_between(times, *ends, color=drawn.get_color(), alpha=alpha, linewidth=0)
        _label_dates(axes.xaxis, times)
    if style.is_ratio or (style.about_zero and may_be_zero):
        axes.axhline(1 if style.is_ratio else 0, color="0.5", linewidth=0.6)
    if 1 < len(lines) <= _MOST_IN_LEGEND:
        axes.legend(fontsize="small", frameon=False)


def _data(axes: Axes, observed: pd.DataFrame | None, key: dict[str, Any]) -> None:
    """The observations. One that is far off the curve is a cross at the edge, so that it does not set the scale."""
    if observed is None:
        return
    for name, value in key.items():
        observed = observed[observed[name] == value]
    times, values = _coordinates(observed["time"]), observed["value"].to_numpy(dtype=float, na_value=np.nan)
    low, high = axes.get_ylim()
    far = np.abs(values - (low + high) / 2) > 10 * (high - low)
    axes.plot(times[~far], values[~far], ".", color="0.2", markersize=4 if len(values) < 100 else 1, zorder=1)
    if far.any():
        axes.plot(times[far], np.clip(values[far], *axes.get_ylim()), "x", color="darkorange")


def _estimates(rows: pd.DataFrame) -> pd.Series:
    return rows["value" if "value" in rows.columns else "mean"]


def _colour_limits(rows: pd.DataFrame, key: dict[str, Any], style: _Style) -> dict[str, Any]:
    """One scale of colours for all the panels of a term, or of a table that has no terms."""
    values = _estimates(rows[rows["term"] == key["term"]] if "term" in key else rows)
    if style.is_ratio:
        most = max(values.max(), 1 / values.min())
        return {"cmap": "RdBu_r", "norm": "log", "vmin": 1 / most, "vmax": most}
    if style.about_zero and key.get("term") != "mean":
        return {"cmap": "RdBu_r", "vmin": -values.abs().max(), "vmax": values.abs().max()}
    return {"cmap": "viridis", "vmin": values.min(), "vmax": values.max()}


def _map(axes: Axes, rows: pd.DataFrame, colours: dict[str, Any], schema: Schema) -> None:
    names = ("x", "y") if "x" in rows.columns else ("time1", "time2")
    across, up = (_coordinates(rows[name]) for name in names)
    (xs, column), (ys, row) = (np.unique(each, return_inverse=True) for each in (across, up))
    if min(len(xs), len(ys)) > 1 and len(xs) * len(ys) <= 4 * len(rows):
        cells = np.full((len(ys), len(xs)), np.nan)
        cells[row, column] = _estimates(rows).to_numpy()
        drawn = axes.pcolormesh(xs, ys, cells, shading="nearest", rasterized=True, **colours)
    else:
        drawn = axes.scatter(across, up, c=_estimates(rows).to_numpy(), s=14, **colours)
    for axis, name, coordinates in ((axes.xaxis, names[0], across), (axes.yaxis, names[1], up)):
        axis.set_label_text(_plain(schema.name(name.rstrip("12")) or name.rstrip("12")))
        _label_dates(axis, coordinates)
    axes.figure.colorbar(drawn, ax=axes)


def _confusion(axes: Axes, rows: pd.DataFrame) -> None:
    counts = rows.pivot(index="label", columns="class", values="count").fillna(0).astype(int)
    axes.imshow(counts.to_numpy(), cmap="Blues", vmax=1.6 * counts.to_numpy().max())
    for (row, column), count in np.ndenumerate(counts.to_numpy()):
        axes.text(column, row, count, ha="center", va="center", fontsize="small")
    axes.set_xticks(range(counts.shape[1]), [_plain(each) for each in counts.columns])
    axes.set_yticks(range(counts.shape[0]), [_plain(each) for each in counts.index])
    axes.set(xlabel="predicted class", ylabel="label")
