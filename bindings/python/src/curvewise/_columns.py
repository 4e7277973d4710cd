"""Turns a column into text for Java, and text from Java back into a column of the same type."""

import contextlib
import datetime
import re
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from ._arrow import as_arrow_times, without_arrow
from ._errors import InputError

_MICROSECONDS_PER_HOUR = 3.6e9
_CANNOT_HOLD = (TypeError, ValueError, OverflowError, NotImplementedError, ImportError)
_KINDS = {
    "boolean": "boolean",
    "date": "date",
    "datetime": "datetime",
    "datetime64": "datetime",
    "decimal": "number",
    "floating": "number",
    "integer": "integer",
    "mixed-integer-float": "number",
    "period": "datetime",
    "timedelta": "duration",
    "timedelta64": "duration",
}


@dataclass(frozen=True)
class ColumnType:
    """A column's type, in the terms that the R package shares, and with pandas' own name for it."""

    kind: str = "text"
    dtype: str | None = None
    zone: str | None = None
    levels: list[str] | None = None
    ordered: bool = False
    #: Labels of other types, such as intervals, by their text. A saved fit has only the text.
    originals: dict[str, Any] = field(default_factory=dict)

    @staticmethod
    def of(values: pd.Series) -> "ColumnType":
        dtype, values = str(values.dtype), without_arrow(values)
        if isinstance(values.dtype, pd.CategoricalDtype):
            categories = pd.Series(values.cat.categories)
            inner = ColumnType.of(categories)
            return replace(inner, levels=inner.encode(categories), ordered=bool(values.cat.ordered))
        inferred = pd.api.types.infer_dtype(values, skipna=True)
        kind = _KINDS.get(inferred, "text")
        if kind == "datetime" and inferred != "period":
            return ColumnType(kind, dtype, _zone_name(_as_datetimes(values).dt.tz))
        if kind != "text" or inferred == "string":
            return ColumnType(kind, dtype)
        distinct = values.dropna().unique()
        originals = {str(each): each for each in distinct}
        if len(originals) < len(distinct):
            raise InputError(f"the column {values.name!r} has labels that differ but are written alike")
        return ColumnType(originals=originals)

    @staticmethod
    def of_times(texts: pd.Series) -> "ColumnType":
        """The type that Java's times look to have."""
        return ColumnType("datetime" if any(re.match(r"\d{4}-\d\d-", each) for each in texts[:1]) else "number")

    @staticmethod
    def from_json(saved: dict[str, Any]) -> "ColumnType":
        return ColumnType(
            saved.get("type", "text"),
            saved.get("pandas"),
            saved.get("zone") or None,
            saved.get("levels"),
            saved.get("ordered", False),
        )

    def to_json(self) -> dict[str, Any]:
        saved = {"type": self.kind, "pandas": self.dtype, "zone": self.zone, "levels": self.levels}
        return {key: value for key, value in saved.items() if value is not None} | {"ordered": self.ordered}

    @property
    def is_dated(self) -> bool:
        return self.kind in ("date", "datetime")

    def plain(self) -> "ColumnType":
        """This type without a factor's levels."""
        return replace(self, levels=None)

    def encode(self, values: pd.Series) -> list[str]:
        """The text of each value, which is empty if the value is missing."""
        values = without_arrow(values)
        codes, distinct = pd.factorize(values if self.kind == "text" else values.infer_objects())
        if isinstance(distinct, pd.CategoricalIndex):
            distinct = distinct.categories.take(distinct.codes)
        texts: list[str] = np.array([*self._texts(without_arrow(pd.Series(distinct))), ""], dtype=object)[codes].tolist()
        return texts

    def _texts(self, values: pd.Series) -> list[str]:
        if values.empty:
            return []
        if self.kind == "boolean":
            return ["TRUE" if each else "FALSE" for each in values]
        if self.is_dated:
            times = _as_datetimes(values)
            times = times if times.dt.tz is None else times.dt.tz_convert(None)
            texts = np.datetime_as_string(times.to_numpy().astype("datetime64[us]")).tolist()
            return [each.removesuffix(".000000").removesuffix("T00:00:00") for each in texts]
        if self.kind == "duration":
            values = pd.to_timedelta(values) / pd.Timedelta(hours=1)
        if self.kind in ("number", "duration"):
            return [repr(each).removesuffix(".0") for each in values.astype(float).tolist()]
        return [str(each) for each in values]

    def decode(self, texts: pd.Series) -> pd.Series:
        """The values that some texts stand for."""
        codes, distinct = pd.factorize(texts)
        if self.levels is not None:
            known = set(self.levels)
            levels = self.levels + [each for each in distinct if each and each not in known]
            places = pd.Index(levels, dtype=object).get_indexer(distinct)
            values = pd.Series(pd.Categorical.from_codes(places, self._values(levels), self.ordered))
        else:
            values = self._values(list(distinct))
        return values.take(codes).set_axis(texts.index)

    def _values(self, texts: list[str]) -> pd.Series:
        if self.is_dated:
            return self._dates(texts)
        if self.kind == "boolean":
            return self._narrowed(pd.Series([each.upper() == "TRUE" if each else None for each in texts]))
        if self.kind == "integer" and all(re.fullmatch(r"-?\d+", each) for each in texts):
            return self._narrowed(pd.Series([int(each) for each in texts], dtype=None if texts else "int64"))
        if self.kind in ("integer", "number", "duration"):
            numbers = np.array([float(each or "nan") for each in texts], dtype=float)
            if self.kind == "duration":
                return self._narrowed(pd.Series(pd.to_timedelta(np.round(numbers * _MICROSECONDS_PER_HOUR), unit="us")))
            return self._narrowed(pd.Series(numbers))
        return self._narrowed(pd.Series([self.originals.get(each, each) for each in texts], dtype=object))

    def _dates(self, texts: list[str]) -> pd.Series:
        times = pd.Series(np.array([each.replace(" ", "T") for each in texts], dtype="datetime64[us]"))
        if self.zone is not None:
            times = times.dt.tz_localize("UTC").dt.tz_convert(self.zone)
        if self.kind == "date":
            return self._narrowed(times.dt.date) if self.dtype and times.equals(times.dt.normalize()) else times
        if self.dtype is not None and self.dtype.startswith("period["):
            periods = times.dt.to_period(pd.api.types.pandas_dtype(self.dtype).freq)
            return periods if (periods.dt.start_time == times).all() else times
        return self._narrowed(times)

    def _narrowed(self, values: pd.Series) -> pd.Series:
        """The values in the column's own dtype, if that holds them all."""
        if self.dtype is not None and self.dtype != "object":
            arrow_times = self.dtype.endswith("[pyarrow]") and (self.is_dated or self.kind == "duration")
            with contextlib.suppress(*_CANNOT_HOLD), np.errstate(all="ignore"):
                narrowed = as_arrow_times(values, self.dtype) if arrow_times else values.astype(self.dtype)
                if without_arrow(narrowed).dropna().tolist() == values.dropna().tolist():
                    return narrowed
        return values


def _as_datetimes(values: pd.Series) -> pd.Series:
    if pd.api.types.infer_dtype(values, skipna=True) == "period":
        return pd.Series(pd.PeriodIndex(values).to_timestamp())
    if values.dtype != object:
        return values
    zones = {getattr(each, "tzinfo", None) for each in values.dropna()}
    if None in zones and len(zones) > 1:
        raise InputError(f"only some of the times in {values.name!r} have a time zone; give one for all or none")
    return pd.to_datetime(values, utc=len(zones) > 1)


def _zone_name(zone: datetime.tzinfo | None) -> str | None:
    """A zone's name in the IANA database, or else its offset."""
    if zone is None:
        return None
    name = getattr(zone, "key", None) or getattr(zone, "zone", None)
    name = name or getattr(zone, "_filename", "").partition("zoneinfo/")[2]
    offset = zone.utcoffset(None)
    if name or not offset:
        return str(name or "UTC")
    return datetime.timezone(offset).tzname(None).removeprefix("UTC")
