import numpy as np
import pytest
from conftest import SHORT, curves, panels

import curvewise

pytestmark = pytest.mark.filterwarnings("ignore::curvewise.CurvewiseWarning")


def test_cells_beyond_a_limit_are_fitted_and_drawn_at_it():
    data = curves(range(6), range(5))
    cells = data.assign(value=data.value.astype(object).mask(data.value <= 0.5, "<0.5"))
    written = curvewise.smooth(cells.pivot(index="id", columns="time", values="value"), **SHORT)
    given = curvewise.smooth(data, lower_limit=0.5, **SHORT)
    np.testing.assert_array_equal(written.curves["mean"], given.curves["mean"])
    points = panels(written.plot(id=0))[0].lines[1]
    np.testing.assert_allclose(points.get_ydata(), data.value[:5].clip(lower=0.5))


def test_booleans_with_gaps_are_binary_values():
    data = curves(range(8), range(5))
    data = data.assign(group=data.id % 2, value=(data.value > 1).astype(object).mask(data.index == 2))
    fit = curvewise.anova(data, "group", family="binary", **SHORT)
    assert fit.means["mean"].between(0, 1).all()
    assert len(fit.imputed) == 1


def test_errors_name_the_arguments():
    with pytest.raises(curvewise.InputError, match="noise='persistent' is for measured values.*`family`"):
        curvewise.smooth(curves(range(3), range(4)), noise="persistent", upper_limit=2)
    with pytest.raises(curvewise.InputError, match="`noise` takes 'independent' or 'persistent', not True"):
        curvewise.smooth(curves(range(3), range(4)), noise=True)
