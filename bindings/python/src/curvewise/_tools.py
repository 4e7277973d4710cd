"""The commands that fit nothing."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from . import _java
from ._calls import Call
from ._options import OutputOptions, PathLike, flags, takes
from ._results import Results
from ._table import Schema
from ._wording import reword

if TYPE_CHECKING:
    from typing_extensions import Unpack


class _SimulationOptions(OutputOptions, total=False):
    seed: int | None
    missing: float | None
    case: int | None
    curves: int | None
    points: int | None
    years: int | None
    series: int | None
    times: int | None
    surfaces: int | None
    classes: int | None
    shape: Sequence[int] | None


@takes(_SimulationOptions)
def simulate(model: Literal["smooth", "anova", "covreg", "surfaces"], **options: Unpack[_SimulationOptions]) -> Results:
    """Simulates the data of a model's paper. The table `data` has them, and the other tables have the truth.

    All take `seed`, and the share of values that are `missing`. Further, "smooth" takes `case`, `curves` and `points`;
    "anova" takes `years` and `shape`; "covreg" takes `case`, `series` and `times`; and "surfaces" takes `surfaces`,
    `classes` and `shape`.
    """
    folder, _ = Call(None, dict(options)).run(["simulate", model])
    return Results(folder, Schema())


def devices(*, check: bool = False, device: int | None = None, out: PathLike | None = None) -> str:
    """Says why each backend is or is not usable. With `check`, it tests them fully and writes a report to `out`."""
    report = out or ("curvewise-devices.txt" if check else None)
    path = None if report is None else str(Path(report).expanduser().absolute())
    return reword(_java.run(["devices", *flags({"check": check, "device": device, "out": path})]).output)
