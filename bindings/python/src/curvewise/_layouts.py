"""Makes the table that each model reads from a DataFrame, an array or an xarray object."""

import datetime
import math
import numbers
import re
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from . import _frames as frames
from ._arrow import without_arrow
from ._columns import ColumnType
from ._errors import InputError, warn
from ._options import Column, Data, listed
from ._table import Table
from ._times import is_model_date

Named = dict[str, Column]


def curves(data: Data, named: Named, with_traits: bool = False) -> Table:
    """Curves. With traits, the table keeps every column that could be a factor."""
    if frames.is_xarray(data):
        return _long(*frames.flatten(data, named, ["time"]), ["time"], with_traits)
    frame = frames.as_frame(data)
    if frame is None:
        return _array_of_curves(data, named)
    if isinstance(data, pd.Series):
        frame = frame.rename_axis("time") if frame.index.names == [None] else frame
        named = {**named, "value": frame.columns[0], "time": named["time"] or frame.index.names[-1]}
    if named["value"] is None and "value" not in frame.columns:
        if named["time"] is None and sum(as_time(name) is not None for name in frame.columns) > 1:
            return _row_per_curve(frame, named, with_traits)
        if named["time"] is None and named["id"] is None and _holds_times(frame.index):
            if named.get("colour") is not None:
                raise InputError("each column is a curve, so none can be the `colour`; give a long table")
            return _column_per_series(frame, named)
    return _long(frames.with_index_as_columns(frame), named, ["time"], with_traits)


def points(data: Data, named: Named, with_traits: bool = False) -> Table:
    """Maps or surfaces that are given point by point."""
    if frames.is_xarray(data):
        return _long(*frames.flatten(data, named, ["x", "y"]), ["x", "y"], with_traits)
    frame = frames.as_frame(data)
    if frame is None:
        raise InputError("`x`, `y` and `value` name columns, so `data` must be a DataFrame or an xarray object")
    return _long(frames.with_index_as_columns(frame), named, ["x", "y"], with_traits)


def series(data: Data, named: Named) -> Table:
    """Series that are measured together."""
    if frames.is_xarray(data):
        return _long(*frames.flatten(data, named, ["time"]), ["time"], False)
    frame = frames.as_frame(data)
    if frame is None:
        cells = frames.as_numbers(data, [2], "a matrix with a column for each series")
        rows = _row_vectors(named, len(cells), ["time", "by"])
        long = frames.lengthen(rows, "id", _distinct_ids(named["id"], cells.shape[1], "columns"), "value", cells)
        return Table.of(long, {name: [name] for name in long.columns})
    if named["id"] is None and named["value"] is None and "value" not in frame.columns:
        return _column_per_series(frame, named)
    return _long(frames.with_index_as_columns(frame), named, ["time"], False)


def surfaces(data: Data, named: Named, shape: Any) -> Table:
    """Surfaces, as images or as points."""
    frame = None if frames.is_xarray(data) else frames.as_frame(data)
    names_points = any(named[role] is not None for role in ("x", "y", "value"))
    if shape is not None and (names_points or frames.is_xarray(data)):
        raise InputError("give `shape` for images in an array or a DataFrame, or else `x`, `y` and `value`")
    if names_points or frames.is_xarray(data) or (shape is None and frame is not None and "x" in frame.columns):
        return points(data, named)
    if frame is not None:
        return _frame_of_images(frame, named, shape)
    cells = frames.as_numbers(data, [2, 3], "an array with an image for each item along its first axis")
    if cells.ndim == 3 and shape is not None and _sides(shape) != cells.shape[1:]:
        raise InputError(f"`shape` is {shape}, but the images have the shape {cells.shape[1:]}")
    rows = _row_vectors(named, len(cells), ["id", "label", "by"])
    roles = {name: [name] for name in rows.columns}
    return _images(rows, roles, cells.reshape(len(cells), -1), cells.shape[1:] if cells.ndim == 3 else shape)


def _long(frame: pd.DataFrame, named: Named, axes: list[str], with_traits: bool) -> Table:
    roles = {role: frames.find(frame, role, named.get(role), True) for role in [*axes, "value"]}
    roles["by"] = frames.find_by(frame, named.get("by"))
    if "label" in named:
        roles["label"] = frames.find(frame, "label", named["label"])
    # Among further columns, one may well tell curves apart. Java looks for that one only in an analysis of variance.
    needs_id = not with_traits and frame.shape[1] > frames.in_use(frame, roles).shape[1]
    roles["id"] = frames.find(frame, "id", named.get("id"), needs_id)
    roles["colour"] = _colour(frame, named)
    used = frames.in_use(frame, roles)
    if with_traits:
        used = frame[[name for name in frame.columns if name in used.columns or _is_plain(frame[name])]]
    values = used[roles["value"][0]]
    if ColumnType.of(values).kind == "boolean":
        used = used.assign(**{roles["value"][0]: values.astype(object).where(values.notna(), np.nan).astype(float)})
    return Table.of(used, roles)


def _colour(frame: pd.DataFrame, named: Named) -> list[str]:
    """The column that colours a report's curves. Having the name `colour` is not enough, since it may be any data."""
    given = listed(named.get("colour"))
    if len(given) > 1:
        raise InputError(f"`colour` must name one column. {frames.list_columns(frame)}")
    return frames.find(frame, "colour", given) if given else []


def _is_plain(values: pd.Series) -> bool:
    values = without_arrow(values)
    return values.dtype != object or all(map(pd.api.types.is_scalar, values))


def _holds_times(index: pd.Index) -> bool:
    return isinstance(index, pd.PeriodIndex) or index.dtype.kind in "mM"


def _row_vectors(named: Named, size: int, roles: list[str]) -> pd.DataFrame:
    """What the arguments say of an array's rows. The first of the roles counts them from 0 if it is not given."""
    given = [role for role in roles if role == roles[0] or named.get(role) is not None]
    return pd.DataFrame({role: frames.vector(role, named.get(role), size, "rows") for role in given})


def _distinct_ids(given: Column, size: int, items: str) -> pd.Series:
    ids = frames.vector("id", given, size, items)
    if ids.duplicated().any():
        raise InputError(f"`id` has {ids[ids.duplicated()].tolist()[0]!r} twice, but each of the {items} needs its own")
    return ids


def _require_distinct(rows: pd.DataFrame, keys: list[str]) -> None:
    repeated = rows[keys][rows.duplicated(keys)]
    if len(repeated):
        raise InputError(f"`id` has {repeated.iloc[0].tolist()[0]!r} twice, but each row is a curve and needs its own")


def _array_of_curves(data: Data, named: Named) -> Table:
    if named["value"] is not None:
        raise InputError("`value` names a column, but the data are an array")
    cells = np.atleast_2d(frames.as_numbers(data, [1, 2], "a DataFrame, or a matrix with a row for each curve"))
    rows = _row_vectors(named, len(cells), ["id", "by", "colour"])
    _require_distinct(rows, [name for name in rows.columns if name != "colour"])
    times = frames.vector("time", named["time"], cells.shape[1], "columns")
    long = frames.lengthen(rows, "time", times, "value", cells)
    return Table.of(long, {name: [name] for name in long.columns}, from_array=True)


def as_time(header: Any) -> Any:
    """The time that a column's header gives, if it gives one."""
    if isinstance(header, str) and re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", header):
        return int(header) if header.lstrip("+-").isdigit() else float(header)
    if is_model_date(header):
        return header
    if isinstance(header, str):
        return pd.Timestamp(header) if re.fullmatch(r"\d{4}-\d\d-\d\d([T ][\d:.]+)?", header) else None
    return header if isinstance(header, (numbers.Real, datetime.date, datetime.timedelta, pd.Period)) else None


def _row_per_curve(frame: pd.DataFrame, named: Named, with_traits: bool) -> Table:
    keys = {str(name) for role in ("id", "by", "colour") for name in listed(named.get(role))}
    timed = np.array([as_time(name) is not None and str(name) not in keys for name in frame.columns])
    rows = frames.with_index_as_columns(frame.loc[:, ~timed])
    roles = {"id": frames.find(rows, "id", named["id"]), "by": frames.find_by(rows, named.get("by"))}
    if not roles["id"] and None not in frame.index.names:
        roles["id"] = [str(name) for name in frame.index.names if [str(name)] != roles["by"]]
    if not roles["id"]:
        rows, roles["id"] = rows.assign(id=frames.row_labels(frame).array), ["id"]
    _require_distinct(rows, list(frames.in_use(rows, roles).columns))
    roles["colour"] = _colour(rows, named)
    rows = rows if with_traits else frames.in_use(rows, roles)
    time = frames.unused_name(str(frame.columns.name or "time"), rows.columns)
    value = frames.unused_name("value", [*rows.columns, time])
    cells = frames.as_values(frame.loc[:, timed], "a table with a row for each curve")
    headers = frame.columns[timed]
    times = pd.Series(headers if any(map(is_model_date, headers)) else [as_time(name) for name in headers])
    return Table.of(frames.lengthen(rows, time, times, value, cells), {**roles, "time": [time], "value": [value]})


def _column_per_series(frame: pd.DataFrame, named: Named) -> Table:
    time = named["time"]
    if time is None and "time" not in frame.columns:
        if frame.index.names == [None] and _holds_times(frame.index):
            frame = frame.rename_axis("time")
        time = frame.index.name
    flat = frames.with_index_as_columns(frame)
    roles = {"time": frames.find(flat, "time", time, True), "by": frames.find_by(flat, named.get("by"))}
    rows = frames.in_use(flat, roles)
    # "Unnamed: 0" is the index of a frame that has been through a CSV file.
    others = [name for name in frame.columns if str(name) not in [*rows.columns, "Unnamed: 0"]]
    texts = [name for name in others if not pd.api.types.is_numeric_dtype(frame[name].infer_objects())]
    if texts:
        warn(f"left out the column(s) {texts}, which are not of numbers. For a long table, give `id` and `value`")
    names = [name for name in others if name not in texts]
    cells = frames.as_numbers(frame[names], [2], "a table with a column for each series")
    key, value = (frames.unused_name(name, rows.columns) for name in ("id", "value"))
    long = frames.lengthen(rows, key, pd.Series(names), value, cells)
    return Table.of(long, {**roles, "id": [key], "value": [value]})


def _sides(shape: Any) -> tuple[int, ...]:
    sides = re.findall(r"\d+", shape) if isinstance(shape, str) else listed(shape)
    return tuple(int(side) for side in sides)


def _frame_of_images(frame: pd.DataFrame, named: Named, shape: Any) -> Table:
    flat = frames.with_index_as_columns(frame)
    roles = {"by": frames.find_by(flat, named.get("by"))}
    for role in ("id", "label"):
        if role == "label" and np.ndim(named[role]) == 1:
            flat = flat.assign(label=frames.vector(role, named[role], len(flat), "rows").array)
            named = {**named, role: "label"}
        roles[role] = frames.find(flat, role, named[role])
    rows = frames.in_use(flat, roles)
    pixels = flat[[str(name) for name in frame.columns if str(name) not in rows.columns]]
    if shape is not None and math.prod(_sides(shape)) != pixels.shape[1]:
        raise InputError(
            f"`shape` is {shape}, but there are {pixels.shape[1]} columns of pixels; name any others with `id`,"
            f" `label` or `drop`. {frames.list_columns(pixels)}"
        )
    if not roles["id"]:
        roles["id"] = [frames.unused_name("id", rows.columns)]
        rows = rows.assign(**{roles["id"][0]: frames.row_labels(frame).array})
    # Headers that number the pixels say where each belongs, even if the columns were sorted as text.
    if all(re.fullmatch(r"\D*\d+", name) for name in pixels) and len({re.sub(r"\d", "", n) for n in pixels}) == 1:
        ordered = sorted(pixels.columns, key=lambda name: int(re.sub(r"\D", "", name)))
        if ordered != list(pixels.columns):
            warn("the pixels' columns were put in the order of the numbers in their headers")
            pixels = pixels[ordered]
    return _images(rows, roles, frames.as_numbers(pixels, [2], "a table with a row for each image"), shape)


def _images(rows: pd.DataFrame, roles: frames.Roles, cells: Any, shape: Any) -> Table:
    stem = frames.unused_name("p", [name.rstrip("0123456789") for name in rows.columns])
    pixels = pd.DataFrame(cells, index=rows.index, columns=[f"{stem}{k + 1}" for k in range(cells.shape[1])])
    return replace(Table.of(pd.concat([rows, pixels], axis=1), roles), shape=shape)
