"""Times and coordinates that a double cannot hold, and dates that the ordinary calendar lacks."""

import numpy as np
import pandas as pd
import pytest
from conftest import SHORT, curves, panels

import curvewise
from curvewise._table import Table

COUNTS = 1_700_000_000_000_000_001 + 1_000_000_123 * np.arange(6)
FINE = {
    "integers": pd.Series(COUNTS),
    "date-times": pd.Series(pd.to_datetime(COUNTS, utc=True)).dt.tz_convert("Europe/Paris"),
    "late date-times": pd.Series(pd.date_range("2250-01-01 12:00:00.000001", periods=6, freq="1000001us")),
    "long durations": pd.Series(pd.to_timedelta(COUNTS // 10)),
    "short durations": pd.Series(pd.to_timedelta(np.arange(6) * 7)),
}


def assert_same(found, expected):
    assert found.dtype == expected.dtype and found.tolist() == expected.tolist()


@pytest.mark.parametrize("name", FINE)
def test_fine_times_come_back_exactly(name, tmp_path):
    frame = curves([1, 2, 3], FINE[name])
    frame.loc[1, "value"] = np.nan
    fit = curvewise.smooth(frame, **SHORT)
    loaded = curvewise.load(fit.save(tmp_path))
    for each in (fit, loaded):
        assert_same(each.curves["time"], frame["time"])
        assert_same(each.data["time"], frame["time"])
        assert_same(each.imputed["time"], frame["time"][1:2])
    assert len(panels(fit.plot())) == 3
    # The first is new, and to Java it may be the same as one of the fit's.
    at = pd.Series([FINE[name][2] + (1 if name == "integers" else pd.Timedelta(1)), FINE[name][4]])
    assert loaded.predict(at=at, quiet=True).mean["time"].tolist() == at.tolist()
    assert_same(loaded.predict(frame[:3], quiet=True).curves["time"], FINE[name])


def test_other_times_between_large_whole_numbers_are_whole():
    times = curvewise.smooth(curves([1, 2, 3], COUNTS), grid=4, **SHORT).mean["time"]
    assert times.dtype == "int64" and times[[0, 3]].tolist() == COUNTS[[0, 5]].tolist()


def test_at_comes_back_exactly_from_a_fit_of_other_numbers(tmp_path):
    frame = curves([1, 2, 3], COUNTS.astype(float))
    frame.to_csv(tmp_path / "data.csv", index=False)
    for data in (frame, tmp_path / "data.csv"):
        assert_same(curvewise.smooth(data, **SHORT).predict(at=COUNTS, quiet=True).mean["time"], FINE["integers"])


def test_coordinates_and_predictors_come_back_exactly():
    maps = pd.MultiIndex.from_product([range(4), COUNTS[:3], -COUNTS[:3]], names=["id", "x", "y"]).to_frame(index=False)
    maps["value"] = np.random.default_rng(0).normal(size=len(maps))
    fit = curvewise.anova(maps, "1", **SHORT)
    assert len(fit.mean.merge(maps, on=["x", "y"])) == len(maps)
    at = maps[["x", "y"]][:2] + 2
    assert fit.predict(at=at, quiet=True).mean[["x", "y"]].values.tolist() == at.values.tolist()
    series = pd.DataFrame({"when": COUNTS, "dose": np.arange(6) % 2, "a": np.sin(range(6)), "b": np.cos(range(6))})
    assert set(curvewise.covreg(series, time=["when", "dose"], kappa=1, **SHORT).mean["when"]) == set(COUNTS)


@pytest.mark.parametrize("convert", [pd.Index, pd.to_datetime, pd.to_timedelta])
def test_times_that_become_one_get_a_warning(convert):
    frame = curves([1], convert([COUNTS[0], COUNTS[0] + 1, COUNTS[1]]))
    with pytest.warns(curvewise.CurvewiseWarning, match="'time' has values that are too close to tell apart"):
        table = Table.of(frame, {"time": ["time"]})
    kind = table.schema.type("time")
    assert_same(kind.decode(pd.Series(kind.encode(frame["time"]))), frame["time"])


DAYS_360 = ["2031-02-27", "2031-02-28", "2031-02-29", "2031-02-30", "2031-03-01"]


def test_dates_of_a_model_calendar_are_text(tmp_path):
    frame = curves([1, 2, 3], DAYS_360)
    fit = curvewise.smooth(frame, calendar="360_day", features=True, **SHORT)
    for each in (fit, curvewise.load(fit.save(tmp_path))):
        assert each.curves["time"].tolist() == frame["time"].tolist()
    assert fit.features["date"].str.startswith("2031-0").any()
    at = ["2031-02-30T06:00:00", "2031-03-01T06:00:00"]
    assert fit.predict(at=at, quiet=True).mean["time"].tolist() == at
    assert fit.predict(frame[:5], at=at[1], quiet=True).curves["time"].tolist() == at[1:]
    (axes,) = panels(fit.plot("mean"))
    np.testing.assert_allclose(axes.lines[0].get_xdata(), 2031 + np.arange(56, 61) / 360, rtol=1e-12)
    assert len(panels(fit.plot())) == 3 and len(panels(fit.plot("covariance"))) == 1
    assert fit.to_xarray("mean")["time"].values.tolist() == DAYS_360


def test_a_model_calendar_holds_for_headers_and_groups():
    wide = curves(range(6), DAYS_360).pivot(index="id", columns="time", values="value").assign(site=[1, 2] * 3)
    fit = curvewise.smooth(wide, calendar="360_day", by="site", **SHORT)
    assert fit.mean["time"].tolist() == DAYS_360 * 2
    assert len(panels(fit.plot())) == 6


def test_real_dates_stay_dates_where_a_model_calendar_allows():
    frame = curves([1, 2, 3], pd.date_range("2031-02-24", periods=5))
    fit = curvewise.smooth(frame, calendar="360_day", **SHORT)
    assert_same(fit.curves["time"], frame["time"])
    assert fit.predict(at="2031-02-30", quiet=True).mean["time"].tolist() == ["2031-02-30"]
