"""Turns a column into text for Java, and text from Java back into a column of the same type."""

import contextlib
import datetime
import re
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from . import _doubles as doubles
from ._arrow import as_arrow_times, without_arrow
from ._errors import InputError, warn

_CANNOT_HOLD = (TypeError, ValueError, OverflowError, NotImplementedError, ImportError)
_WHOLE = re.compile(r"-?\d+(\.\d+E1[5-9])?")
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
    #: The cells of the user's own times or coordinates, if Java would round some of them.
    exact: tuple[str, ...] = ()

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
    def from_json(saved: dict[str, Any]) -> "ColumnType":
        return ColumnType(
            saved.get("type", "text"),
            saved.get("pandas"),
            saved.get("zone") or None,
            saved.get("levels"),
            saved.get("ordered", False),
            exact=tuple(saved.get("exact", ())),
        )

    def to_json(self) -> dict[str, Any]:
        saved = {"type": self.kind, "pandas": self.dtype, "zone": self.zone, "levels": self.levels}
        more = {"ordered": self.ordered, "exact": self.exact or None}
        return {key: value for key, value in (saved | more).items() if value is not None}

    @property
    def is_dated(self) -> bool:
        return self.kind in ("date", "datetime")

    def plain(self) -> "ColumnType":
        """This type without a factor's levels."""
        return replace(self, levels=None)

    def keeping(self, values: pd.Series, always: bool = False) -> "ColumnType":
        """This type with what it needs to give back some times or coordinates exactly."""
        if self.kind not in ("integer", "datetime", "duration"):
            return self
        cells = [each for each in dict.fromkeys(self.encode(values)) if each]
        if not always and not any(doubles.may_change(self.kind, each) for each in cells):
            return self
        first: dict[object, str] = {}
        for key, cell in zip(doubles.as_in_results(self.kind, cells), cells):
            if first.setdefault(key, cell) != cell:
                one, other = self._values([first[key], cell])
                warn(
                    f"{values.name!r} has values that are too close to tell apart, such as {one} and {other}, and the"
                    " results give the first for both; subtract a starting value from them all, or round them"
                )
                break
        return replace(self, exact=tuple(cells))

    def including(self, other: "ColumnType | None") -> "ColumnType":
        """This type, also giving back exactly the values of another, unless they clash with its own."""
        if other is None or other.kind != self.kind or not other.exact:
            return self
        taken = set(doubles.as_in_results(self.kind, self.exact))
        keys = doubles.as_in_results(self.kind, other.exact)
        return replace(self, exact=self.exact + tuple(cell for cell, key in zip(other.exact, keys) if key not in taken))

    def encode(self, values: pd.Series) -> list[str]:
        """The text of each value, which is empty if the value is missing."""
        values = without_arrow(values)
        codes, distinct = pd.factorize(values if self.kind == "text" else values.infer_objects())
        if isinstance(distinct, pd.CategoricalIndex):
            distinct = distinct.categories.take(distinct.codes)
        cells = self._texts(without_arrow(pd.Series(distinct)))
        texts: list[str] = np.array([*cells, ""], dtype=object)[codes].tolist()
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
            texts = [f"{text}{rest:03}" if rest else text for text, rest in zip(texts, times.dt.nanosecond)]
            return [each.removesuffix(".000000").removesuffix("T00:00:00") for each in texts]
        if self.kind == "duration":
            lengths = pd.to_timedelta(values)
            texts = ColumnType("number")._texts(lengths / pd.Timedelta(hours=1))
            return [doubles.hours_text(each.value) if each.nanoseconds else text for each, text in zip(lengths, texts)]
        if self.kind == "number":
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
            values = self._values(self._restored(list(distinct)))
        return values.take(codes).set_axis(texts.index)

    def _restored(self, texts: list[str]) -> list[str]:
        """The user's own cell in place of each text that stands for one."""
        if not self.exact:
            return texts
        own = dict(zip(doubles.as_in_results(self.kind, self.exact[::-1]), self.exact[::-1]))
        keys, known = doubles.as_in_results(self.kind, texts), set(self.exact)
        return [text if text in known else own.get(key, text) for text, key in zip(texts, keys)]

    def _values(self, texts: list[str]) -> pd.Series:
        if self.is_dated:
            return self._dates(texts)
        if self.kind == "boolean":
            return self._narrowed(pd.Series([each.upper() == "TRUE" if each else None for each in texts]))
        if self.kind == "integer" and all(_WHOLE.fullmatch(each) and float(each).is_integer() for each in texts):
            whole = [int(float(each) if "E" in each else each) for each in texts]
            return self._narrowed(pd.Series(whole, dtype=None if texts else "int64"))
        if self.kind in ("integer", "number"):
            return self._narrowed(pd.Series([float(each or "nan") for each in texts], dtype=float))
        if self.kind == "duration":
            return self._durations(texts)
        return self._narrowed(pd.Series([self.originals.get(each, each) for each in texts], dtype=object))

    def _durations(self, texts: list[str]) -> pd.Series:
        counts = [doubles.nanoseconds_in(each, bool(self.exact)) if each else None for each in texts]
        unit, size = ("ns", 1) if any(each and each % 1000 for each in counts) else ("us", 1000)
        return self._narrowed(pd.Series(np.array([each and each // size for each in counts], f"timedelta64[{unit}]")))

    def _dates(self, texts: list[str]) -> pd.Series:
        unit = "ns" if any(re.search(r"\.\d{7}", each) for each in texts) else "us"
        times = pd.Series(np.array([each.replace(" ", "T") for each in texts], dtype=f"datetime64[{unit}]"))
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
