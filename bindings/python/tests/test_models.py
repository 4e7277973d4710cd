import numpy as np
import pandas as pd
import pytest
import xarray as xr
from conftest import SHORT, SHORT_FLAGS, assert_same_numbers, curves, images, panels

import curvewise


def test_anova_of_curves(command_line):
    frame = curves(range(12), np.arange(6))
    frame["dose"] = pd.Categorical(np.repeat(["high", "low", "-none"], 24), ["-none", "low", "high"])
    frame["batch"] = np.tile(np.repeat([2, 1], 6), 6)
    fit = curvewise.anova(frame.rename(columns={"value": "y"}), "y ~ dose * batch", nugget=False, **SHORT)
    assert_same_numbers(fit, command_line("anova", frame, SHORT_FLAGS + " --model dose*batch --no-nugget"))
    assert fit.effects["level"].cat.categories.tolist()[1:8] == ["-none", "low", "high", 1, 2, "-none:1", "-none:2"]
    assert (fit.contrasts["level"] != fit.contrasts["other"]).all()
    assert fit.effects["time"].dtype == frame["time"].dtype
    (axes,) = panels(fit.plot(term="dose"))
    assert [text.get_text().strip() for text in axes.get_legend().get_texts()] == ["-none", "low", "high"]
    assert len(panels(fit.plot("contrasts", term="dose"))) == 3
    with pytest.raises(curvewise.InputError, match="the response of `model` is 'log"):
        curvewise.anova(frame, "log(value) ~ dose", value="value")


def test_anova_of_maps_from_netcdf(tmp_path):
    values = np.random.default_rng(0).normal(0, 0.1, (2, 3, 3, 4))
    values[1, :, 0] += 2
    values[0, 0, 1, 1] = np.nan
    coordinates = {"model": ["b", "a"], "year": [2001, 2002, 2003], "lat": [50.0, 45, 40], "lon": [0.0, 5, 10, 15]}
    dataset = xr.DataArray(values, coordinates, list(coordinates)).to_dataset(name="tas")
    dataset.assign(bounds=(("year", "end"), np.zeros((3, 2)))).to_netcdf(tmp_path / "maps.nc")
    fit = curvewise.anova(xr.load_dataset(tmp_path / "maps.nc"), "tas ~ model", x="lon", y="lat", lonlat=True, **SHORT)
    assert fit.imputed[["id", "x", "y"]].values.tolist() == [["b:2001", 5, 45]]
    effect = fit.to_xarray("effects", term="model")["mean"].sel(term="model", level="a")
    assert effect.dims == ("y", "x")
    np.testing.assert_allclose(effect.sel(y=[50, 40]).mean("x"), [1, 0], atol=0.2)
    at = fit.predict(at=[(-1.5, 50), (5, 42)], quiet=True).mean
    assert at[["x", "y"]].values.tolist() == [[-1.5, 50], [5, 42]]
    assert [axes.get_title() for axes in panels(fit.plot())] == ["mean", "model, a", "model, b"]


def test_covreg(command_line):
    days = pd.date_range("2020-01-01", periods=15, name="day")
    wide = pd.DataFrame(np.random.default_rng(0).normal(size=(15, 3)), days, ["b", "a,c", "d"])
    wide.iloc[2, 1] = np.nan
    fit = curvewise.covreg(wide, dictionary=2, kappa=5, **SHORT)
    assert_same_numbers(fit, command_line("covreg", wide.reset_index(), SHORT_FLAGS + " --dictionary 2 --kappa 5"))
    assert fit.imputed[["id", "time"]].values.tolist() == [["a,c", days[2]]]
    predicted = fit.predict(at=days[:2], series=["a,c", "b"], hpd=True, quiet=True)
    assert set(predicted.correlation["id1"]) | set(predicted.correlation["id2"]) == {"a,c", "b"}
    assert len(panels(predicted.plot())) == 1
    assert [axes.get_title() for axes in panels(fit.plot())] == list(wide.columns)


def test_covreg_with_two_predictors():
    frame = pd.DataFrame(np.random.default_rng(0).normal(size=(12, 2)), columns=[10, 20])
    frame = frame.assign(day=pd.date_range("2020-01-01 06:30", periods=12), dose=np.arange(12) % 3)
    fit = curvewise.covreg(frame, time=["day", "dose"], kappa=1, **SHORT)
    predicted = fit.predict(at=frame[["dose", "day"]][:1], series=20, quiet=True).covariance
    assert predicted[["day", "dose", "id1"]].values.tolist() == [[frame["day"][0], 0, 20]]


def test_a_predictor_may_have_the_name_of_another_column_of_the_results():
    frame = pd.DataFrame({"group": [0.5, 1.5] * 12, "time": range(24), "site": ["n"] * 12 + ["s"] * 12})
    frame = frame.assign(a=np.sin(range(24)), b=np.cos(range(24)))
    fit = curvewise.covreg(frame, time=["group", "time"], by="site", kappa=1, save_fits=True, **SHORT)
    assert fit.groups["group"].tolist() == ["n", "s"]
    assert fit.mean.iloc[0, :4].to_dict() == {"group": "n", "id": "a", "group.1": 0.5, "time": 0}
    assert dict(fit.to_xarray("mean").sizes) == {"group": 2, "id": 2, "group.1": 2, "time": 24}
    titles = [axes.get_title() for axes in panels(fit.plot(group="s", id="b"))]
    assert titles == ["site s, b, group.1 0.5", "site s, b, group.1 1.5"]
    assert fit.predict(at=frame[:1], group="n", quiet=True).mean["group"].tolist() == [0.5, 0.5]
    renamed = frame.drop(columns="site").rename(columns={"group": "mean", "time": "sd"})
    means = curvewise.covreg(renamed, time=["mean", "sd"], kappa=1, **SHORT).to_xarray("mean")
    assert means["mean"].dims == ("id", "mean.1", "sd.1")


def test_a_factor_named_group_is_not_taken_for_the_groups_of_by():
    frame = curves(range(8), range(5)).rename(columns={"time": "sd"})
    frame = frame.assign(site=np.repeat([20, 10], 20), group=pd.Categorical.from_codes(frame["id"] % 2, ["t", "c"]))
    fit = curvewise.anova(frame, "group", time="sd", by="site", **SHORT)
    assert fit.effects["level"].cat.categories.tolist() == ["", "t", "c"]
    assert fit.to_xarray("effects")["sd"].dims == ("group", "term", "level", "time")
    assert [axes.get_title() for axes in panels(fit.plot(term="group"))] == ["site 20, group", "site 10, group"]


def test_images_are_classified_as_on_the_command_line(command_line):
    stack, labels = images(20)
    names = np.where(labels, 3, 12)
    fit = curvewise.surfaces.train(stack, label=names, id=range(1, 21), components=1, quiet=True, report=False)
    flat = pd.DataFrame(stack.reshape(20, -1)).add_prefix("p").assign(label=names)
    assert_same_numbers(fit, command_line("surfaces train", flat, "--shape 3x4 --components 1 --no-report"))
    template = fit.templates[fit.templates["class"] == 3].set_index(["x", "y"])["value"]
    assert template[1, 3] > 2 > 1 > template[1, 1]
    predicted = fit.predict(flat[:6], quiet=True, report=False)
    assert predicted.classes["class"].tolist() == names[:6].tolist()
    assert predicted.measures == {"error_rate": 0}
    assert len(panels(fit.plot())) == 2 and len(panels(predicted.plot())) == 1


def test_surfaces_as_points():
    stack, labels = images(20)
    array = xr.DataArray(stack, dims=["photo", "y", "x"])
    clusters = curvewise.surfaces.cluster(array, components=2, quiet=True, report=False).clusters
    assert clusters["id"].tolist() == list(range(20))
    assert ((clusters["cluster"] == clusters["cluster"][0]) == labels).all()
    compressed = curvewise.surfaces.compress(array, basis=(3, 2), bounds=(-1, 3, 0, 2), quiet=True, report=False)
    assert sorted(set(compressed.coefficients["x"])) == [-1, 1, 3]
    assert compressed.measures["mse"] > 0
