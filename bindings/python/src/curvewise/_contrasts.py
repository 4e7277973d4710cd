"""The comparisons that are asked of an analysis of variance, as the command line's words."""

import math
import numbers
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import pandas as pd

from ._columns import ColumnType
from ._errors import InputError
from ._options import listed
from ._table import Schema

#: The level of each term with which its others are compared, or the command line's text.
Control: TypeAlias = Mapping[str, Any] | str | Sequence[str]

#: The weights of some levels of each term, or the command line's text.
Contrast: TypeAlias = Mapping[str, Mapping[Any, float]] | str


def controls(control: Control | None, schema: Schema) -> list[str]:
    """The values of --control."""
    words = []
    for each in _requests("control", control, "its control level, as in {'dose': 'none'}"):
        if isinstance(each, str):
            words.append(each)
        else:
            words.extend(f"{term}={_level('control', term, level, schema)}" for term, level in each.items())
    return words


def contrasts(contrast: Contrast | Sequence[Contrast] | None, schema: Schema) -> list[str]:
    """The values of --contrast."""
    words = []
    for each in _requests("contrast", contrast, "weights for its levels, as in {'dose': {'high': 1, 'none': -1}}"):
        if isinstance(each, str):
            words.append(each)
        else:
            words.extend(f"{term}[{_weights(term, weights, schema)}]" for term, weights in each.items())
    return words


def _requests(argument: str, given: Any, expected: str) -> list[str | Mapping[str, Any]]:
    requests = [given] if isinstance(given, Mapping) else listed(given)
    if not all(isinstance(each, (str, Mapping)) for each in requests):
        raise InputError(f"`{argument}` must map a term to {expected}, not {given!r}")
    return requests


def _weights(term: str, weights: Any, schema: Schema) -> str:
    if not isinstance(weights, (Mapping, pd.Series)) or len(weights) == 0:
        raise InputError(
            f"`contrast` must map a term to weights for its levels, as in {{'dose': {{'high': 1, 'none': -1}}}},"
            f" but it maps {term!r} to {weights!r}"
        )
    parts = []
    for level, weight in weights.items():
        if not isinstance(weight, numbers.Real) or not math.isfinite(weight):
            raise InputError(f"the weights of `contrast` must be finite numbers, but that of {level!r} is {weight!r}")
        parts.append(f"{_level('contrast', term, level, schema)}={float(weight)!r}")
    return ",".join(parts)


def _level(argument: str, term: str, level: Any, schema: Schema) -> str:
    """A level as the data's own column is written. A tuple is a cell of an interaction."""
    factors = str(term).split(":")
    if isinstance(level, tuple) and len(level) == len(factors) > 1:
        return ":".join(_level(argument, factor, each, schema) for factor, each in zip(factors, level))
    if str(level) in schema.columns.get(term, ColumnType()).originals:
        return str(level)
    if pd.api.types.is_list_like(level) or pd.isna(level):
        raise InputError(f"`{argument}` must name one level of {term!r}, not {level!r}")
    values = pd.Series([level])
    return ColumnType.of(values).encode(values)[0]
