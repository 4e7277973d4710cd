import os
import subprocess
from pathlib import Path

import matplotlib
import numpy as np
import pandas as pd
import pytest

from curvewise._java import JARS, java_command

matplotlib.use("Agg")
# The fits here are so small that the optimising compiler would cost more than it saves.
os.environ["JAVA_OPTS"] = "-XX:TieredStopAtLevel=1"

CLONE = Path(__file__).resolve().parents[3]
SHORT = {"chains": 2, "warmup": 20, "draws": 20, "quiet": True, "report": False}
SHORT_FLAGS = "--chains 2 --warmup 20 --draws 20 --no-report"


def curves(ids, times, seed=0):
    """A long table of noisy waves."""
    random = np.random.default_rng(seed)
    wave = np.sin(np.linspace(0, 3, len(times)))
    values = random.normal(2, 1, (len(ids), 1)) * wave + random.normal(0, 0.2, (len(ids), len(times)))
    return pd.DataFrame(
        {
            "id": pd.Series(ids).repeat(len(times)).array,
            "time": pd.concat([pd.Series(times)] * len(ids)).array,
            "value": values.ravel(),
        }
    )


def images(count, seed=0):
    """Images of 3 rows and 4 columns, which are bright at the top left if their label is true."""
    random = np.random.default_rng(seed)
    labels = np.arange(count) % 2 == 0
    stack = random.normal(0, 0.3, (count, 3, 4))
    stack[labels, 0, :2] += 3
    stack[::5, 2, 3] = np.nan
    return stack, labels


@pytest.fixture
def command_line(tmp_path):
    """Runs the command line on a frame as a CSV file, and returns the folder of results."""

    def run(command, frame, flags):
        frame.to_csv(tmp_path / "data.csv", index=False)
        java = [word for word in java_command() if not word.startswith("-Dcurvewise.package")]
        words = [*command.split(), tmp_path / "data.csv", *flags.split(), "--out", tmp_path / "direct"]
        subprocess.run([*java, *words], cwd=JARS, check=True, capture_output=True)
        return tmp_path / "direct"

    return run


def assert_same_numbers(fit, folder):
    """Every table has the columns of the command line's file, and exactly its numbers."""
    assert fit.tables == sorted(each.stem for each in folder.glob("*.csv"))
    for name in fit.tables:
        expected = pd.read_csv(folder / f"{name}.csv", float_precision="round_trip")
        assert list(fit[name].columns) == list(expected.columns)
        for column in fit[name].select_dtypes(["float", "integer"], exclude="timedelta"):
            np.testing.assert_array_equal(fit[name][column], expected[column].astype(float), err_msg=name + column)


def panels(figure):
    import matplotlib.pyplot as plt

    figure.canvas.draw()
    plt.close(figure)
    return [axes for axes in figure.axes if axes.get_label() != "<colorbar>"]
