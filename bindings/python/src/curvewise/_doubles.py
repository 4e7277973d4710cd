"""Java holds a time or a coordinate as a double, which cannot hold every nanosecond or every large whole number."""

import decimal
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

NANOSECONDS_PER_HOUR = 3_600_000_000_000
_LONGEST_DOUBLE = 24


def hours_text(nanoseconds: int) -> str:
    """Hours with more digits than any double has, which `nanoseconds_in` therefore takes to be exact."""
    return f"{decimal.Context(28).divide(nanoseconds, NANOSECONDS_PER_HOUR):.27e}"


def nanoseconds_in(hours: str, fine: bool) -> int:
    """A double is rounded to the microsecond, unless nanoseconds are wanted and it is small enough to hold them."""
    if len(hours) > _LONGEST_DOUBLE or (fine and abs(float(hours)) < 100):
        return round(Fraction(hours) * NANOSECONDS_PER_HOUR)
    return 1000 * round(float(hours) * (NANOSECONDS_PER_HOUR / 1000))


def may_change(kind: str, text: str) -> bool:
    """Whether the results might give another value for a cell."""
    if kind == "integer":
        return float(text) != int(text)
    if kind == "datetime":
        # Far from 1970, a double cannot hold even the microseconds.
        return len(text.partition(".")[2]) > (6 if "18" <= text < "21" else 0)
    return kind == "duration" and len(text) > _LONGEST_DOUBLE


def as_in_results(kind: str, texts: Sequence[str]) -> list[object]:
    """Something that is the same for a cell and for its text in the results, which has at most microseconds."""
    if kind not in ("date", "datetime"):
        return [float(each or "nan") for each in texts]
    parts = [each.partition(".") for each in texts]
    days, seconds = np.divmod(np.array([each[0] for each in parts], dtype="datetime64[s]").astype(np.int64), 86400)
    nanoseconds = seconds * 10**9 + np.array([int(each[2].ljust(9, "0")) for each in parts], dtype=np.int64)
    fraction = (days + nanoseconds / 864e11) - days
    return list((days * 86_400_000_000 + np.floor(fraction * 864e8 + 0.5).astype(np.int64)).tolist())
