"""What the layouts share: finding named columns, and making long tables of wide ones."""

import os
import re
import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import numpy.typing as npt
import pandas as pd

from ._errors import InputError
from ._options import Column, Data, listed

Roles = dict[str, list[str]]

LIMIT_SIGN = re.compile(r"^\s*[<>≤≥]=?")


def is_file(data: Data) -> bool:
    return isinstance(data, (str, os.PathLike))


def is_xarray(data: Data) -> bool:
    xarray = sys.modules.get("xarray")
    return xarray is not None and isinstance(data, (xarray.DataArray, xarray.Dataset))


def as_frame(data: Data) -> pd.DataFrame | None:
    """A DataFrame for anything that has named columns, or None for an array."""
    if isinstance(data, pd.DataFrame):
        return data
    if isinstance(data, pd.Series):
        return data.to_frame("value" if data.name is None else data.name)
    if isinstance(data, Mapping):
        return pd.DataFrame(data)
    return as_frame(data.to_pandas()) if hasattr(data, "to_pandas") else None


def as_numbers(data: Data, dimensions: Sequence[int], expected: str) -> npt.NDArray[np.float64]:
    """An array of doubles, with NaN for whatever is missing or masked."""
    try:
        if isinstance(data, pd.DataFrame):
            data = data.astype(object).where(data.notna(), np.nan) if (data.dtypes == object).any() else data
            data = data.to_numpy(dtype=float, na_value=np.nan)
        array = np.asarray(data)
        if array.dtype.kind in "cmM":
            raise TypeError(f"its type is {array.dtype}")
        numbers: npt.NDArray[np.float64] = array.astype(float)
        if isinstance(data, np.ma.MaskedArray):
            numbers[data.mask] = np.nan
    except (TypeError, ValueError) as problem:
        raise InputError(f"`data` must be {expected}, and hold only numbers: {problem}") from None
    if numbers.ndim not in dimensions or numbers.size == 0:
        raise InputError(f"`data` must be {expected}, but its shape is {numbers.shape}")
    return numbers


def as_values(frame: pd.DataFrame, expected: str) -> npt.NDArray[Any]:
    """A frame's numbers, or its cells as they are if some read like "<0.15"."""
    texts = frame.select_dtypes(exclude=["number", "bool"]).to_numpy(dtype=object)
    if any(isinstance(cell, str) and LIMIT_SIGN.match(cell) for cell in texts.flat):
        return np.asarray(frame.to_numpy(dtype=object))
    return as_numbers(frame, [2], expected)


def vector(argument: str, given: Column, size: int, items: str) -> pd.Series:
    """The values that an argument gives for the rows or the columns of an array, by position."""
    if given is None:
        return pd.Series(np.arange(size))
    if isinstance(given, str) or not isinstance(given, Iterable) or getattr(given, "ndim", 1) != 1:
        raise InputError(f"the data are an array, so `{argument}` must give one value for each of its {items}")
    convert = getattr(given, "to_index" if is_xarray(given) else "to_pandas", None)
    values = pd.Series(given if convert is None else convert())
    if len(values) != size:
        raise InputError(f"`{argument}` has {len(values)} values, but the data have {size} {items}")
    return values.reset_index(drop=True)


def with_index_as_columns(frame: pd.DataFrame) -> pd.DataFrame:
    """The frame with text for the names of its columns, and with the named levels of its index among them."""
    flat = frame.set_axis([str(name) for name in frame.columns], axis=1)
    if flat.columns.has_duplicates:
        raise InputError(f"two columns are named {flat.columns[flat.columns.duplicated()][0]!r}; rename one")
    levels = {
        str(name): frame.index.get_level_values(position)
        for position, name in enumerate(frame.index.names)
        if name is not None and str(name) not in flat.columns
    }
    return flat.assign(**levels) if levels else flat


def find(frame: pd.DataFrame, argument: str, given: Column, required: bool = False) -> list[str]:
    """The columns that an argument names. If it names none, that is the column with the argument's own name."""
    names = [str(each) for each in listed(given)] or ([argument] if argument in frame.columns else [])
    if not names and required:
        raise InputError(f"name the column that holds the {argument} with `{argument}`. {list_columns(frame)}")
    for name in names:
        if name not in frame.columns:
            raise InputError(f"`{argument}` names {name!r}, but there is no such column. {list_columns(frame)}")
    return names


def find_by(frame: pd.DataFrame, given: Column) -> list[str]:
    return [] if given is None else find(frame, "by", given)


def list_columns(frame: pd.DataFrame) -> str:
    more = " and more" if frame.shape[1] > 12 else ""
    return f"The columns are {', '.join(map(repr, frame.columns[:12]))}{more}"


def in_use(frame: pd.DataFrame, roles: Roles) -> pd.DataFrame:
    return frame[list(dict.fromkeys(name for names in roles.values() for name in names))]


def unused_name(wanted: str, taken: Iterable[str]) -> str:
    names = set(taken)
    while wanted in names:
        wanted += "_"
    return wanted


def lengthen(rows: pd.DataFrame, name: str, headers: pd.Series, value: str, cells: Any) -> pd.DataFrame:
    """A row for each cell of a matrix, with its row's columns, and its column's header under the given name."""
    height, width = cells.shape
    long = rows.iloc[np.repeat(np.arange(height), width)].copy()
    long[name] = headers.iloc[np.tile(np.arange(width), height)].array
    long[value] = cells.ravel()
    return long


def row_labels(frame: pd.DataFrame) -> pd.Series:
    """The index as ids for the rows of a wide table."""
    if frame.index.has_duplicates:
        raise InputError(f"the index has {frame.index[frame.index.duplicated()][0]!r} twice, so it cannot be the `id`")
    return pd.Series(frame.index.to_flat_index())


def flatten(data: Data, named: dict[str, Column], axes: Sequence[str]) -> tuple[pd.DataFrame, dict[str, Column]]:
    """An xarray object as a long table. Unless they are named, its ids are the dimensions that the axes leave."""
    array = data
    if hasattr(data, "data_vars"):
        names = listed(named.get("value")) or list(data.data_vars)
        if len(names) != 1 or names[0] not in data.data_vars:
            raise InputError(f"name one of the variables {list(data.data_vars)} with `value`")
        array = data[names[0]]
        others = {name: each for name, each in data.data_vars.items() if name != names[0]}
        array = array.assign_coords({name: each for name, each in others.items() if set(each.dims) < set(array.dims)})
    value = str(array.name or named.get("value") or "value")
    frame = with_index_as_columns(array.to_dataframe(name=value))
    spanned = {
        str(dimension)
        for axis in axes
        for name in find(frame, axis, named.get(axis), True)
        for dimension in array[name].dims
    } | set(find_by(frame, named.get("by")))
    ids = listed(named.get("id")) or [str(each) for each in array.dims if str(each) not in spanned]
    if not ids:
        ids = [unused_name("id", frame.columns)]
        frame[ids[0]] = 0
    return frame, {**named, "id": ids, "value": value}
