"""Types and layouts, which need no Java."""

import datetime
import json

import numpy as np
import pandas as pd
import pytest
from conftest import curves

import curvewise
from curvewise import _layouts
from curvewise._columns import ColumnType
from curvewise._table import read_data, read_schema
from curvewise._times import period_length

NOTHING = {"id": None, "time": None, "value": None}
COLUMNS = {
    "large integers": pd.Series([2**63 - 1, -5, 0]),
    "small integers": pd.Series([1, 2], dtype="int8"),
    "nullable": pd.Series([1, None], dtype="Int64"),
    "doubles": pd.Series([0.1 + 0.2, 1e-300, 1e22, 3.0, np.nan]),
    "singles": pd.Series([0.1, 7], dtype="float32"),
    "booleans": pd.Series([True, False]),
    "strings": pd.Series(["NA", "007"], dtype="string"),
    "dates": pd.Series([datetime.date(1900, 1, 2), datetime.date(2020, 2, 29)]),
    "date-times": pd.Series([pd.Timestamp("2020-01-01"), pd.Timestamp("2020-01-01 00:00:00.000001")]),
    "the repeated hour": pd.Series(pd.date_range("2021-10-31", periods=5, freq="60min", tz="Europe/Paris")),
    "an offset": pd.Series(pd.to_datetime(["2020-01-01T10:00-03:30"])),
    "months": pd.Series(pd.period_range("2020-01", periods=3, freq="M")),
    "durations": pd.Series(pd.to_timedelta(["1us", "400 days 00:20:01"])),
    "nanoseconds": pd.Series(pd.to_datetime([-1, 1_700_000_000_000_000_001, 1_700_000_000_000_000_002, None])),
    "fine durations": pd.Series(pd.to_timedelta(["9ns", "400 days 00:20:01.000000001", "400 days 1us", None])),
    "a factor of numbers": pd.Series(pd.Categorical([10, 2], [10, 5, 2], ordered=True)),
}


@pytest.mark.parametrize("name", COLUMNS)
def test_a_column_survives_its_text_and_its_saved_type(name):
    kind = ColumnType.of(COLUMNS[name])
    saved = ColumnType.from_json(json.loads(json.dumps(kind.to_json())))
    again = saved.decode(pd.Series(kind.encode(COLUMNS[name])))
    assert again.astype(str).tolist() == COLUMNS[name].astype(str).tolist()
    pd.testing.assert_series_equal(again, COLUMNS[name], check_exact=True, check_dtype=name != "an offset")


def test_other_labels_come_back_until_they_are_saved():
    bins = pd.cut(pd.Series([1, 9]), [0, 5, 10])
    kind = ColumnType.of(bins)
    assert kind.decode(pd.Series(kind.encode(bins))).tolist() == bins.tolist()
    with pytest.raises(curvewise.InputError, match="written alike"):
        ColumnType.of(pd.Series([1, "1"]))


@pytest.mark.parametrize("dtype", ["int32", "Int64", "float32"])
def test_a_narrow_type_never_rounds_a_time(dtype):
    assert ColumnType.of(pd.Series([1], dtype=dtype)).decode(pd.Series(["1", "1.1"])).tolist() == [1, 1.1]


def test_a_table_from_r_is_read(tmp_path):
    types = {
        "id": {"type": "text", "levels": ["b", "a"], "ordered": False},
        "day": {"type": "date"},
        "wait": {"type": "duration", "units": "mins"},
    }
    head = json.dumps({"roles": {"id": ["id"]}, "columns": types})
    (tmp_path / "t").write_text(f'#curvewise-table-1 {head}\n"id","day","wait"\n"a",2020-04-13,0.5\n')
    data = read_data(tmp_path / "t", read_schema(tmp_path / "t"))
    assert data.iloc[0].tolist() == ["a", pd.Timestamp("2020-04-13"), pd.Timedelta(minutes=30)]
    assert data["id"].cat.categories.tolist() == ["b", "a"]


def test_every_layout_of_curves_gives_the_same_table():
    long = curves(["a", "b"], pd.date_range("2020-01-01", periods=3))
    wide = long.pivot(index="id", columns="time", values="value")
    layouts = [
        (long.set_index(["id", "time"]), {}),
        (long.set_index(["id", "time"])["value"], {}),
        (long.set_index(["id", "time"]).to_xarray(), {}),
        (wide, {}),
        (wide.rename(columns=lambda day: str(day.date())).reset_index(), {}),
        (wide.T, {}),
        (wide.to_numpy(), {"id": wide.index, "time": wide.columns}),
    ]
    for data, named in layouts:
        table = _layouts.curves(data, {**NOTHING, **named})
        found = table.frame[[table.schema.name(role) for role in NOTHING]]
        assert sorted(found.values.tolist()) == long.values.tolist()


def test_pixels_that_were_sorted_as_text_are_put_back():
    frame = pd.DataFrame([np.arange(12.0)]).add_prefix("p").sort_index(axis=1)
    with pytest.warns(curvewise.CurvewiseWarning, match="put in the order"):
        table = _layouts.surfaces(frame, dict.fromkeys(["id", "x", "y", "value", "label"]), (3, 4))
    assert table.frame.iloc[0, 1:].tolist() == list(range(12))


def test_a_period_is_in_the_units_of_the_times():
    assert period_length(pd.Timedelta(hours=12), ColumnType("datetime")) == 0.5
    assert period_length(datetime.timedelta(days=1), ColumnType("duration")) == 24


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda d: curvewise.smooth(d, time="tme"), "`time` names 'tme', but there is no such column"),
        (lambda d: curvewise.smooth(d.rename(columns={"id": "chick"})), "name the column that holds the id"),
        (lambda d: curvewise.smooth(d, sheet=2), "`sheet` says how to read a file"),
        (lambda d: curvewise.smooth(d, period=pd.Timedelta(days=1)), "`period` can be a duration only"),
        (lambda d: curvewise.smooth(pd.concat([d, d["time"]], axis=1)), "two columns are named 'time'"),
        (lambda d: curvewise.smooth(np.ones((2, 3)), time=[1, 2]), "`time` has 2 values, but the data have 3"),
        (lambda d: curvewise.smooth(np.ones((2, 3)), id=["a", "a"]), "`id` has 'a' twice"),
        (lambda d: curvewise.smooth(np.ones((2, 3)) * 1j), "hold only numbers"),
        (lambda d: curvewise.surfaces.train(np.ones((2, 3, 4)), shape=(4, 3)), "the images have the shape"),
        (lambda d: curvewise.load("no-such-folder"), "there is no finished fit"),
    ],
)
def test_bad_input_is_refused_by_its_argument(call, message):
    with pytest.raises(curvewise.InputError, match=message):
        call(curves([1, 2], [1, 2, 3]))
