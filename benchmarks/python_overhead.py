"""Measures what a call from Python adds to a small fit. Install the package, and run this file with that Python.

The same fit is made in turn by the package's own Java from a CSV file, and by `curvewise.smooth` from a DataFrame,
whose time includes reading a table of results.
"""

import statistics
import subprocess
import tempfile
import time
import warnings
from collections.abc import Callable
from pathlib import Path

import pandas as pd

import curvewise
from curvewise._java import JARS, java_command

DATA = Path(__file__).resolve().parent.parent / "examples" / "theophylline.csv"
REPEATS = 9


def from_command_line() -> None:
    java = [word for word in java_command() if not word.startswith("-Dcurvewise.package")]
    with tempfile.TemporaryDirectory() as out:
        subprocess.run([*java, "smooth", str(DATA), "--out", out], cwd=JARS, check=True, capture_output=True)


def from_python(frame: pd.DataFrame) -> None:
    curvewise.smooth(frame, id="subject", time="hour", value="concentration", quiet=True)["mean"]


def seconds(action: Callable[[], None]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def main() -> None:
    warnings.simplefilter("ignore", curvewise.CurvewiseWarning)
    frame = pd.read_csv(DATA)
    pairs = [(seconds(from_command_line), seconds(lambda: from_python(frame))) for _ in range(REPEATS)]
    print(f"command line: {statistics.median(direct for direct, _ in pairs):.3f} s")
    print(f"Python:       {statistics.median(wrapped for _, wrapped in pairs):.3f} s")
    print(f"a call adds:  {statistics.median(wrapped - direct for direct, wrapped in pairs):.3f} s")


if __name__ == "__main__":
    main()
