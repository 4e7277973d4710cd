import gc
import html
import pickle

import numpy as np
import pandas as pd
import pytest
from conftest import SHORT, SHORT_FLAGS, assert_same_numbers, curves, panels

import curvewise

LABELS = ["=1+1", "'=1+1", "-a", "+", "@b", "it's", " a ", "a", "NA", "007", "1e3", "x\r\ny", 'q",']
LABELS += ["é", "e\u0301", "$\\x$"]
TIMES = pd.date_range("2021-03-27 20:00:00.000001", periods=8, freq="90min", tz="Europe/Paris")
NAMES = {"id": "--force", "time": " zeit\n", "value": "größe"}


@pytest.fixture(scope="module")
def frame():
    table = curves(pd.Categorical(LABELS, LABELS[::-1], ordered=True), TIMES)
    table.loc[3, "value"] = np.nan
    return table.rename(columns=NAMES)


@pytest.fixture(scope="module")
def fit(frame):
    return curvewise.smooth(frame, **NAMES, features=True, **{**SHORT, "report": True})


def test_labels_and_times_come_back_as_they_went_in(fit, frame):
    pd.testing.assert_series_equal(fit.curves["id"], frame[NAMES["id"]], check_names=False)
    pd.testing.assert_series_equal(fit.curves["time"], frame[NAMES["time"]], check_names=False)
    assert fit.imputed[["id", "time"]].values.tolist() == [[LABELS[0], TIMES[3]]]
    assert str(fit.features["date"].dt.tz) == "Europe/Paris"


def test_the_fit_keeps_every_digit_of_its_data(fit, frame):
    pd.testing.assert_frame_equal(fit.data[frame.columns], frame, check_exact=True)


def test_a_saved_or_pickled_fit_keeps_its_types(fit, tmp_path):
    fit.save(tmp_path / "été")
    for again in (curvewise.load(tmp_path / "été"), pickle.loads(pickle.dumps(fit))):
        pd.testing.assert_frame_equal(again.curves, fit.curves, check_exact=True)
        assert again.summary == fit.summary


def test_saving_loses_nothing_of_the_users(fit, tmp_path):
    (tmp_path / "mean.csv").write_text("mine")
    with pytest.raises(curvewise.InputError, match="force=True"):
        fit.save(tmp_path)
    with pytest.raises(curvewise.InputError, match="would be lost"):
        fit.save(tmp_path, force=True)
    (tmp_path / "mean.csv").rename(tmp_path / "mine.csv")
    fit.save(tmp_path, force=True)
    fit.save(tmp_path, force=True)
    assert (tmp_path / "mine.csv").read_text() == "mine"
    assert curvewise.load(tmp_path).tables == fit.tables


@pytest.mark.parametrize("sign", [".curvewise-resume", ".curvewise-partial"])
def test_saving_leaves_an_unfinished_fit_alone(fit, tmp_path, sign):
    (tmp_path / sign).mkdir()
    with pytest.raises(curvewise.InputError, match="holds an unfinished fit"):
        fit.save(tmp_path, force=True)
    assert [each.name for each in tmp_path.iterdir()] == [sign]


def test_tables_are_read_late_but_never_from_a_later_run(fit, tmp_path):
    loaded = curvewise.load(fit.save(tmp_path))
    (tmp_path / "mean.csv").write_text("time,mean\n")
    with pytest.raises(curvewise.CurvewiseError, match="replaced"):
        loaded.mean


def test_a_temporary_folder_goes_with_its_fit(fit):
    copy = pickle.loads(pickle.dumps(fit))
    folder = copy.folder
    assert folder.exists()
    del copy
    gc.collect()
    assert not folder.exists() and fit.folder.exists()


def test_new_curves_take_the_fits_names_and_zone(fit):
    new = curves([7, 8], TIMES.tz_convert("Asia/Tokyo"), seed=1).rename(columns=NAMES)
    predicted = curvewise.predict(fit, new, at=["2021-03-27 21:00"], quiet=True)
    assert predicted.curves["id"].tolist() == [7, 8]
    assert set(predicted.curves["time"]) == {pd.Timestamp("2021-03-27 21:00", tz="Europe/Paris")}
    with pytest.raises(curvewise.InputError, match="are dates, but those of `at` are numbers"):
        fit.predict(at=[1, 2])


def test_a_fit_shows_itself(fit):
    assert "16 curves" in repr(fit) and "NOT converged" in repr(fit) and "--draws" not in repr(fit)
    assert html.escape(fit.report.read_text("utf-8")) in fit._repr_html_()
    assert "größe" in fit.report.read_text("utf-8")
    assert "noise_variance" in fit.parameters["parameter"].tolist()
    assert "scores" in dir(fit)
    with pytest.raises(AttributeError, match="the tables are"):
        fit.effects


def test_plots_follow_the_factor_and_show_the_data(fit, frame):
    first, second = panels(fit.plot(id=["a", "$\\x$"]))
    assert second.get_title() == "a"
    np.testing.assert_array_equal(second.lines[1].get_ydata(), frame[frame[NAMES["id"]] == "a"][NAMES["value"]])
    for table in ("mean", "covariance", "components"):
        assert len(panels(fit.plot(table))) == 1


def test_a_matrix_gives_the_command_lines_results(command_line):
    long = curves(range(6), 20200101 + np.arange(7) / 2)
    long.loc[5, "value"] = np.nan
    matrix = np.ma.masked_invalid(long["value"].to_numpy().reshape(6, 7))
    fit = curvewise.smooth(matrix, time=long["time"][:7], seed=5, level=0.9, **SHORT)
    folder = command_line("smooth", long, SHORT_FLAGS + " --seed 5 --level 0.9")
    assert_same_numbers(fit, folder)
    assert curvewise.load(folder).scores["id"][0] == "0"
    assert fit.predict(matrix[:2], quiet=True).imputed["time"].tolist() == [long["time"][5]]


def test_groups_keep_their_type_and_can_predict(command_line):
    long = curves(range(8), pd.to_timedelta(np.arange(6) * 20, unit="min")).assign(site=np.repeat([20, 10], 24))
    fit = curvewise.smooth(long, by="site", save_fits=True, **SHORT)
    hours = long.assign(time=long["time"] / pd.Timedelta(hours=1))
    assert_same_numbers(fit, command_line("smooth", hours, SHORT_FLAGS + " --by site --save-fits"))
    assert fit.groups["group"].tolist() == [20, 10]
    assert "`draws`" in fit.groups["message"][0]
    predicted = fit.predict(at=pd.Timedelta(minutes=7), group=10, quiet=True).curves
    assert predicted["id"].tolist() == [4, 5, 6, 7]
    assert set(predicted["time"]) == {pd.Timedelta(minutes=7)}
    with pytest.raises(curvewise.InputError, match="choose one of the groups"):
        fit.predict(at=pd.Timedelta(0))


def test_diagnostics_are_rounded_as_the_command_line_rounds_them(fit, monkeypatch):
    monkeypatch.setitem(fit.summary, "max_rhat", 1.0101)
    monkeypatch.setitem(fit.summary, "min_ess", 399.7)
    assert "R-hat at most 1.011, ESS at least 399" in repr(fit)
