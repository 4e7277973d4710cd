"""The questions that are asked of anova, and the tables that answer them."""

import datetime
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from conftest import SHORT, curves, panels

import curvewise
from curvewise import _layouts
from curvewise._columns import ColumnType
from curvewise._contrasts import contrasts, controls
from curvewise._folder import Folder
from curvewise._table import Schema
from curvewise._times import window_ends

DAYS = pd.date_range("2020-03-01", periods=6, tz="Europe/Paris")
TREATED = "0.5*10 + 0.5*20"


@pytest.fixture(scope="module")
def fit():
    """Each 10 of the dose multiplies the values by e."""
    frame = curves(range(18), DAYS)
    frame = frame.assign(dose=frame["id"] % 3 * 10, batch=frame["id"] % 2 + 1)
    frame["value"] = np.exp(frame["value"] / 10 + frame["dose"] / 10)
    questions = {"control": {"dose": 0}, "contrast": {"dose": {10: 0.5, 20: 0.5, 0: -1}}, "window": DAYS[[1, 4]]}
    return curvewise.anova(frame, "dose * batch", transform="log", features=True, **questions, **SHORT)


def test_controls_and_planned_contrasts_keep_their_labels(fit):
    pairs = fit.pairs.query("term == 'dose'")
    assert pairs[["level", "other"]].values.tolist() == [[10, 0], [20, 0], [TREATED, "1*0"]]
    averages = fit.window.query("term == 'dose' and within == ''")
    assert averages["level"].tolist() == [0, 10, 20, 10, 20, TREATED]
    np.testing.assert_allclose(averages["mean"], [-1, 0, 1, 1, 2, 1.5], atol=0.15)
    assert set(fit.simple.query("term == 'dose'")["within"]) == {"1", "2"}
    assert fit.feature_contrasts.query("level == 20 and other == 0 and feature == 'area'")["lower"].min() > 0


def test_stretches_are_in_the_type_of_the_times(fit):
    for table in (fit.findings, fit.simple_findings, fit.window):
        assert table["from"].dtype == table["to"].dtype == DAYS.dtype
    assert set(zip(fit.window["from"], fit.window["to"])) == {(DAYS[1], DAYS[4])}
    assert fit.findings.query("level == 20 and other == 0")[["from", "to"]].values.tolist() == [[DAYS[0], DAYS[5]]]


def test_a_fit_prints_its_chief_findings(fit):
    chief = pd.concat([fit.findings, fit.simple_findings]).dropna(subset="chief").sort_values("chief")
    printed = [line for line in repr(fit).splitlines() if line.startswith("finding: ")]
    assert printed and printed == ("finding: " + chief["sentence"]).tolist()


def test_the_new_functions_are_drawn_on_their_own_scales(fit):
    figure = fit.plot("means", term="dose")
    assert len(panels(figure)[0].lines) == 3 and figure.texts[-1].get_text() == "value"
    figure = fit.plot("simple", term="dose", level=20)
    assert [axes.get_title() for axes in panels(figure)] == ["dose, 20 − 0, batch 1", "dose, 20 − 0, batch 2"]
    assert figure.texts[-1].get_text() == "difference in log(value)"
    figure = fit.plot("ratios", level=TREATED)
    (axes,) = panels(figure)
    assert axes.get_title() == f"dose, ({TREATED}) / 1*0" and figure.texts[-1].get_text() == "ratio of value"
    assert list(axes.lines[-1].get_ydata()) == [1, 1]


def test_the_new_tables_become_datasets(fit):
    assert fit.to_xarray("means")["mean"].dims == ("term", "level", "time")
    assert fit.to_xarray("simple")["mean"].dims == ("term", "within", "level", "other", "time")
    ratio = fit.to_xarray("ratios")["mean"].sel(term="dose", within="2", level=10, other=0)
    np.testing.assert_allclose(ratio, np.e, rtol=0.25)
    assert fit.to_xarray("findings")["mean"].dims == ("term", "level", "other", "from")


def test_factors_whose_levels_share_names_are_told_apart(tmp_path):
    lines = ["term,within,level,other,time,mean,within_term", "a,1,x,y,0,5,b", "a,1,x,y,0,7,c"]
    (tmp_path / "simple.csv").write_text("\n".join(lines))
    results = curvewise.Results(Folder(tmp_path).settle(), Schema())
    assert results.to_xarray("simple")["mean"].sel(within_term="c").item() == 7
    assert [axes.get_title() for axes in panels(results.plot("simple"))] == ["a, x − y, b 1", "a, x − y, c 1"]


def test_new_questions_need_no_new_fit(fit):
    cells = {"dose:batch": {(20, 1): 1, (0, 2): -1}}
    asked = fit.predict(control={"dose": 20}, contrast=cells, window=("2020-03-03", "2020-03-06"), quiet=True)
    assert asked.pairs.query("term == 'dose'")["other"].tolist()[:2] == [20, 20]
    (row,) = asked.window.query("level == '1*20:1'").to_dict("records")
    assert (row["other"], row["from"], row["to"]) == ("1*0:2", DAYS[2], DAYS[5])
    assert row["mean"] == pytest.approx(2, abs=0.25)
    with pytest.raises(curvewise.InputError, match="the term 'dose' has no level '5'"):
        fit.predict(control={"dose": 5})


def test_groups_have_findings_and_corrected_alphas():
    frame = curves(range(12), pd.to_timedelta(np.arange(5) * 20, "min"))
    frame = frame.assign(site=frame["id"] // 6 + 7, treated=frame["id"] % 2 == 1)
    frame["value"] += 10 * frame["treated"]
    window = pd.to_timedelta([20, 50], "min")
    fit = curvewise.anova(frame, "treated", by="site", control={"treated": False}, window=window, **SHORT)
    assert fit.pairs[["group", "level", "other"]].values.tolist() == [[7, True, False], [8, True, False]]
    assert (fit.pairs["holm_alpha"] > fit.pairs["alpha"]).all()
    assert set(zip(fit.window["from"], fit.window["to"])) == {tuple(window)}
    assert fit.findings["to"].tolist() == [frame["time"].max()] * 2
    assert fit.checks["from"].dtype == float
    assert "finding in site 8: treated: TRUE exceeds FALSE" in repr(fit)
    assert [axes.get_title() for axes in panels(fit.plot("means"))] == ["group 7, treated", "group 8, treated"]


def test_smooth_takes_a_window_components_and_a_colour():
    frame = curves(range(6), range(6)).assign(strain=np.repeat(["wild-type", "mutant"], 18), note="unused")
    options = {**SHORT, "report": True}
    fit = curvewise.smooth(frame, features=True, window=(4, 5), components=4, colour="strain", **options)
    assert fit.features.query("feature == 'time_of_maximum'")["mean"].between(4, 5).all()
    assert fit.scores["component"].max() == 4
    assert "wild-type" in fit.report.read_text("utf-8") and "note" not in fit.data


def test_the_colour_is_kept_from_every_layout():
    values, strains = np.ones((2, 3)), ["a", "b"]
    named = {"id": None, "time": None, "value": None}
    for data, colour in [
        (values, strains),
        (pd.DataFrame(values).assign(strain=strains), "strain"),
        (xr.DataArray(values, {"strain": ("well", strains)}, ["well", "time"]), "strain"),
    ]:
        table = _layouts.curves(data, {**named, "colour": colour})
        assert table.frame[table.schema.name("colour")].tolist() == list("aaabbb")


def test_questions_become_the_command_lines_words():
    assert controls({"dose": 0.0, "a:b": ("x", True)}, Schema()) == ["dose=0", "a:b=x:TRUE"]
    given = ["dose[a=1,b=-1]", {"dose": pd.Series({1: 1, 2: -1}), "sex": {"f": Fraction(1, 2), "m": -0.5}}]
    assert contrasts(given, Schema()) == ["dose[a=1,b=-1]", "dose[1=1.0,2=-1.0]", "sex[f=0.5,m=-0.5]"]
    assert window_ends(np.array([-1, 2.5]), ColumnType("integer")) == "-1,2.5"
    dates = datetime.date(2020, 1, 1), np.datetime64("2020-01-02T06:00")
    assert window_ends(dates, ColumnType("datetime")) == "2020-01-01,2020-01-02T06:00:00"


@pytest.mark.parametrize(
    "arguments, message",
    [
        ({"window": 3}, "`window` must be two times"),
        ({"window": (1, None)}, "`window` must be two times"),
        ({"window": (3, 1)}, "`window` must start before it ends"),
        ({"window": DAYS[:2]}, "the fit's times are numbers, but those of `window` are dates"),
        ({"control": 0}, "`control` must map a term to its control level"),
        ({"control": {"dose": [0, 1]}}, "`control` must name one level of 'dose'"),
        ({"contrast": [1, -1]}, "`contrast` must map a term to weights"),
        ({"contrast": {"low": 1, "none": -1}}, "but it maps 'low' to 1"),
        ({"contrast": {"dose": {0: np.nan, 1: 1}}}, "must be finite numbers, but that of 0 is nan"),
        ({"colour": "strain"}, "`colour` names 'strain', but there is no such column"),
        ({"colour": ["dose", "id"]}, "`colour` must name one column"),
    ],
)
def test_bad_questions_are_refused(arguments, message):
    frame = curves(range(2), range(4)).assign(dose=0)
    with pytest.raises(curvewise.InputError, match=message):
        curvewise.smooth(frame, **arguments) if "colour" in arguments else curvewise.anova(frame, "dose", **arguments)
