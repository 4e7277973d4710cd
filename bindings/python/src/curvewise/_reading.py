"""Reads a table of results, with the types that the user's own columns had."""

import contextlib
import itertools
import re
from pathlib import Path
from typing import Any

import pandas as pd

from ._columns import ColumnType
from ._table import Schema
from ._wording import reword

_LABELS = {"id": "id", "id1": "id", "id2": "id", "group": "by", "class": "label", "label": "label"}
_AXES = {"time": "time", "time1": "time", "time2": "time", "x": "x", "y": "y"}
_DATES = frozenset({"date", "date_lower", "date_upper"})
_TEXTS = frozenset(
    "backend by feature fit kind level message other parameter rests_on seed sentence status term within"
    " within_term".split()
)
_COUNTS = frozenset(".chain .iteration cluster component components count draws levels order points values".split())
# The tables whose `from` and `to` are times. Those of `checks` may be values.
_OF_STRETCHES = frozenset({"findings", "simple_findings", "window"})
# One side of a planned contrast, such as "0.5*a + 0.5*b".
_WEIGHTED = re.compile(r"\d[-+.,\deE]*\*")
_GUARD = re.compile(r"^'(?=[^A-Za-z0-9]*[=+@-])")


def read_table(path: Path, schema: Schema) -> pd.DataFrame:
    first = pd.read_csv(path, header=None, nrows=1, encoding="utf-8", dtype=object, na_filter=False)
    header = [_GUARD.sub("", name) for name in first.iloc[0]]
    places = schema.predictors_in(header)
    names = _distinct(header, places)
    predictors = {names[place]: schema.columns.get(header[place]) for place in places}
    ends = ("from", "to") if path.stem in _OF_STRETCHES else ()
    textual = {*_LABELS, *_AXES, *_DATES, *_TEXTS, *predictors, *ends}.intersection(names)
    table = pd.read_csv(
        path,
        encoding="utf-8",
        header=0,
        names=names,
        dtype=dict.fromkeys(textual, object),
        keep_default_na=False,
        na_values={name: [""] for name in names if name not in textual},
        float_precision="round_trip",
    )
    columns = {}
    for name in names:
        if name not in textual:
            columns[name] = _numbers(name, table[name])
        elif name in predictors:
            columns[name] = _times(table[name], predictors[name], schema)
        elif name in ends:
            columns[name] = _times(table[name], schema.type("time"), schema)
        else:
            columns[name] = _typed(name, _unguarded(table[name]), schema)
    result = pd.DataFrame(columns)
    return _with_levels(result, schema) if {"term", "level"} <= columns.keys() - predictors.keys() else result


def _distinct(header: list[str], predictors: range) -> list[str]:
    """A predictor gives way to a column of the same name, such as the `group` of `by`, and becomes `group.1`."""
    names = list(header)
    taken: set[str] = set()
    for place in sorted(range(len(header)), key=lambda each: each in predictors):
        if header[place] in taken:
            numbered = (f"{header[place]}.{count}" for count in itertools.count(1))
            names[place] = next(each for each in numbered if each not in names)
        taken.add(names[place])
    return names


def _unguarded(texts: pd.Series) -> pd.Series:
    changed = {each: each[1:] for each in texts.unique() if _GUARD.match(each)}
    return texts.map(lambda each: changed.get(each, each)) if changed else texts


def _numbers(name: str, values: pd.Series) -> pd.Series:
    if values.empty or values.dtype.kind == "i":
        return values.astype("int64" if name in _COUNTS else float)
    return values


def _times(texts: pd.Series, kind: ColumnType | None, schema: Schema) -> pd.Series:
    """Times in the user's type, or else as they look."""
    if any(re.match(r"\d{4}-\d\d-", each) for each in texts[:1]) or (kind is not None and kind.is_dated):
        return _dates(texts, kind.plain() if kind is not None and kind.is_dated else None, schema)
    return (ColumnType("number") if kind is None or kind.kind == "text" else kind.plain()).decode(texts)


def _dates(texts: pd.Series, kind: ColumnType | None, schema: Schema) -> pd.Series:
    """Those of another calendar stay as text unless the user gave real dates, and so do any that pandas cannot hold."""
    if kind is not None or schema.calendar is None:
        with contextlib.suppress(ValueError):
            return (kind or ColumnType("datetime")).decode(texts)
    return texts


def _typed(name: str, texts: pd.Series, schema: Schema) -> pd.Series:
    if name in _AXES:
        return _times(texts, schema.type(_AXES[name]), schema)
    if name in _DATES and not texts.str.fullmatch(r"[-+.\dE]*(?<!\d{4}-\d\d-\d\d)").all():
        own = schema.type("time") or ColumnType()
        return _dates(texts, ColumnType("datetime", zone=own.zone) if own.is_dated else None, schema)
    if name in _LABELS:
        return (schema.type(_LABELS[name]) or ColumnType()).decode(texts)
    return texts.map(reword) if name == "message" else texts


def _with_levels(table: pd.DataFrame, schema: Schema) -> pd.DataFrame:
    """Makes `level` and `other` categorical, with each term's levels in the order and the type of its column.

    The sides of planned contrasts follow the levels, as text, and so does the empty `other` of an effect.
    """
    names = [name for name in ("level", "other") if name in table.columns]
    values: dict[tuple[str, str], Any] = {}
    for term, rows in table.groupby("term", sort=False):
        kind = schema.columns.get(term, ColumnType())
        texts = list(dict.fromkeys(text for name in names for text in rows[name].unique()))
        levels = _in_order([text for text in texts if _is_level(text, kind)], term, schema)
        decoded = kind.plain().decode(pd.Series(levels, dtype=object)).tolist()
        values.update(zip([(term, text) for text in levels], decoded))
        values.update({(term, text): text for text in texts if (term, text) not in values})
    # Python takes True for 1, so levels that would be confused stay as text.
    if len(set(values.values())) < len({(type(each), each) for each in values.values()}):
        values = {key: key[1] for key in values}
    categories = list(dict.fromkeys(values.values()))
    positions = {value: position for position, value in enumerate(categories)}
    for name in names:
        codes = [positions[values[key]] for key in zip(table["term"], table[name])]
        table[name] = pd.Categorical.from_codes(codes, pd.Index(categories, dtype=object, tupleize_cols=False))
    return table


def _is_level(text: str, kind: ColumnType) -> bool:
    return bool(text) and (not _WEIGHTED.match(text) or text in (kind.levels or ()))


def _in_order(levels: list[str], term: str, schema: Schema) -> list[str]:
    factors = [term] if term in schema.columns else term.split(":")
    cells = {level: [level] if len(factors) == 1 else level.split(":") for level in levels}
    if any(len(each) != len(factors) for each in cells.values()):
        return levels
    ranks = []
    for position, factor in enumerate(factors):
        known = schema.columns.get(factor, ColumnType()).levels or []
        order = dict.fromkeys([*known, *(each[position] for each in cells.values())])
        ranks.append({cell: rank for rank, cell in enumerate(order)})
    return sorted(levels, key=lambda level: [rank[cell] for rank, cell in zip(ranks, cells[level])])
