"""pyarrow's columns and tables."""

import datetime
import decimal
import json

import numpy as np
import pandas as pd
import pytest
from conftest import SHORT, curves, panels

import curvewise
from curvewise._columns import ColumnType

pa = pytest.importorskip("pyarrow")

DAYS = [datetime.date(2020, 2, day) for day in range(24, 30)]
TIMES = {
    "date32": pa.array(DAYS, pa.date32()),
    "date64": pa.array(DAYS, pa.date64()),
    "timestamp": pa.array(range(0, 6000, 1000), pa.timestamp("s")),
    "zoned": pa.array(range(0, 6000, 1000), pa.timestamp("ms", "Europe/Paris")),
    "offset": pa.array(range(0, 6000, 1000), pa.timestamp("us", "+01:00")),
    "duration": pa.array(range(0, 6000, 1000), pa.duration("s")),
}


def column(array):
    return pd.Series(pd.arrays.ArrowExtensionArray(array))


@pytest.mark.parametrize("name", TIMES)
def test_a_column_survives_its_text_and_its_saved_type(name):
    values = column(pa.concat_arrays([TIMES[name], pa.nulls(1, TIMES[name].type)]))
    kind = ColumnType.of(values)
    again = ColumnType.from_json(json.loads(json.dumps(kind.to_json()))).decode(pd.Series(kind.encode(values)))
    assert again.dtype == values.dtype and again.tolist()[:-1] == values.tolist()[:-1] and again.isna().iloc[-1]


def test_other_types_are_read_too():
    assert ColumnType.of(column(pa.array([decimal.Decimal("1.5")]))).decode(pd.Series(["1.5"])).tolist() == [1.5]
    assert ColumnType.of(column(pa.array(["b", "a"]).dictionary_encode())).levels == ["b", "a"]
    assert ColumnType.of(column(TIMES["date32"])).decode(pd.Series(["2020-01-01T12:00"]))[0].hour == 12


@pytest.mark.parametrize("name", ["date32", "zoned", "duration"])
def test_times_come_back_in_their_dtype(name):
    frame = curves([1, 2, 3], column(TIMES[name]))
    fit = curvewise.smooth(frame, **SHORT)
    assert fit.curves["time"].dtype == frame["time"].dtype
    assert fit.curves["time"].tolist() == frame["time"].tolist()
    predicted = fit.predict(frame[:6], at=TIMES[name][1:3], quiet=True)
    assert predicted.curves["time"].tolist() == frame["time"][1:3].tolist()
    assert len(panels(fit.plot())) == 3 and len(panels(fit.plot("covariance"))) == 1
    assert fit.to_xarray("curves")["mean"].shape == (3, 6)


def test_a_table_is_fitted_and_gives_the_points_to_predict_at():
    frame = curves(range(6), DAYS).assign(dose=np.repeat(["a", "b"], 18))
    table = pa.Table.from_pandas(frame).append_column("tags", pa.array([[1]] * 36))
    fit = curvewise.anova(table, "dose", **SHORT)
    assert fit.mean["time"].tolist() == DAYS
    assert fit.predict(at=table[:2], quiet=True).mean["time"].tolist() == DAYS[:2]


def test_an_array_keeps_the_zone_of_its_times():
    values = curves([1, 2, 3], range(6))["value"].to_numpy().reshape(3, 6)
    fit = curvewise.smooth(values, time=pa.chunked_array([TIMES["zoned"]]), **SHORT)
    assert fit.mean["time"].tolist() == TIMES["zoned"].to_pylist()
