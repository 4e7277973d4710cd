"""Estimators for scikit-learn. Each learns only in `fit`, so held-out data never reach the model."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, Literal

import numpy as np
import numpy.typing as npt
import pandas as pd
from sklearn.base import BaseEstimator, ClassifierMixin, TransformerMixin
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, column_or_1d

from . import _frames as frames
from . import surfaces
from ._columns import ColumnType
from ._errors import InputError, warn
from ._layouts import as_time
from ._models import smooth
from ._options import Data, Transform

__all__ = ["SmoothScores", "SurfaceClassifier"]

# Scores whose spread is below this share of the largest carry nothing of their own.
_NEGLIGIBLE = 1e-7


class _Estimator(BaseEstimator):  # type: ignore[misc]
    """What the estimators share: they take NaN, and new data must have the columns of the training data."""

    options: Mapping[str, Any] | None

    def _settings(self, *names: str) -> dict[str, Any]:
        return {"quiet": True, "report": False, **{name: getattr(self, name) for name in names}, **(self.options or {})}

    def _run_settings(self) -> dict[str, Any]:
        given = self._settings("threads")
        return {name: given[name] for name in ("quiet", "threads", "backend", "device", "na") if name in given}

    def _remember_columns(self, X: Data, cells: npt.NDArray[np.float64]) -> None:
        self.n_features_in_ = int(cells[0].size)
        self._item_shape = cells.shape[1:]
        self._columns = list(X.columns) if isinstance(X, pd.DataFrame) else None
        if self._columns is not None and all(isinstance(name, str) for name in self._columns):
            self.feature_names_in_ = np.array(self._columns, dtype=object)
        elif hasattr(self, "feature_names_in_"):
            del self.feature_names_in_

    def _new_cells(self, X: Data, dimensions: Sequence[int]) -> npt.NDArray[np.float64]:
        check_is_fitted(self, "fit_")
        cells = frames.as_numbers(X, dimensions, "an array like that of the fit")
        if cells.shape[1:] != self._item_shape:
            raise InputError(f"the items of X have the shape {cells.shape[1:]}, but the fit's had {self._item_shape}")
        if self._columns is not None and isinstance(X, pd.DataFrame) and list(X.columns) != self._columns:
            raise InputError("X must have the columns that it had in the fit, in the same order")
        return cells

    def _more_tags(self) -> dict[str, Any]:
        """The tags before scikit-learn 1.6."""
        return {"allow_nan": True}

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        return tags


class SmoothScores(TransformerMixin, _Estimator):  # type: ignore[misc]
    """Turns curves into their scores on the principal components of `curvewise.smooth`.

    X has a row for each curve and a column for each time, with NaN where a curve was not observed.

    Args:
        n_components: How many scores to give, up to 100 and to the number of times. They are on the principal
            components of the smoothed training curves, which suit a regression. You are warned if those curves vary in
            fewer ways. By default they are on the population's components that hold 99% of its variance, at most ten.
        time: The times of the columns. By default they are a DataFrame's headers if those are times, or else 0, 1, ...
        value_transform: The `transform` of `curvewise.smooth`, whose name a transformer needs for its method.
        options: Any further arguments of `curvewise.smooth`. The remaining parameters are also its own.

    Attributes:
        fit_: The `curvewise.Fit` of the training curves.
        n_components_: The number of scores.
    """

    def __init__(
        self,
        n_components: int | None = None,
        *,
        time: Any = None,
        period: Any = None,
        value_transform: Transform | None = None,
        keep_outliers: bool = False,
        draws: int | None = None,
        seed: int = 1,
        threads: int | None = None,
        options: Mapping[str, Any] | None = None,
    ) -> None:
        self.n_components = n_components
        self.time = time
        self.period = period
        self.value_transform = value_transform
        self.keep_outliers = keep_outliers
        self.draws = draws
        self.seed = seed
        self.threads = threads
        self.options = options

    def fit(self, X: Data, y: object = None) -> SmoothScores:
        """Learns the mean, the covariance and the noise from these curves."""
        wanted = self.n_components
        if wanted is not None and not (isinstance(wanted, (int, np.integer)) and wanted > 0 and wanted is not True):
            raise InputError(f"`n_components` must be a whole number from 1, not {wanted!r}")
        cells = frames.as_numbers(X, [2], "a matrix with a row for each curve")
        if wanted is not None and wanted > cells.shape[1] and "grid" not in (self.options or {}):
            raise InputError(f"`n_components` is {wanted}, but X has only {cells.shape[1]} times")
        headers = [as_time(name) for name in X.columns] if isinstance(X, pd.DataFrame) else [None]
        time = headers if self.time is None and all(each is not None for each in headers) else self.time
        self._times = frames.vector("time", time, cells.shape[1], "columns")
        settings = self._settings("period", "keep_outliers", "draws", "seed", "threads")
        settings.setdefault("transform", self.value_transform)
        settings.setdefault("components", wanted)
        self.fit_ = smooth(cells, time=self._times, **settings)
        self._remember_columns(X, cells)
        self.n_components_ = int(self.fit_["components"]["component"].max())
        spreads = self.fit_["scores"].groupby("component")["mean"].std()
        varying = int((spreads > _NEGLIGIBLE * spreads.max()).sum())
        if wanted is not None and varying < self.n_components_:
            warn(
                f"the smoothed curves vary in only {varying} way(s), so the other scores of the {self.n_components_}"
                " are all but constant, and scaling would magnify them; lower `n_components`"
            )
        return self

    def transform(self, X: Data) -> npt.NDArray[np.float64]:
        """The scores of curves, which are smoothed with the fit as it stands."""
        cells = self._new_cells(X, [2])
        scores = self.fit_.predict(cells, time=self._times, at=self._times[:1], **self._run_settings())["scores"]
        return np.array(scores.pivot(index="id", columns="component", values="mean"), dtype=float)

    def get_feature_names_out(self, input_features: Any = None) -> npt.NDArray[np.object_]:
        """The names `score1`, `score2` and so on. Any `input_features` must be the names of the fit's columns."""
        check_is_fitted(self, "fit_")
        if input_features is not None:
            given = np.asarray(input_features, dtype=object)
            if not np.array_equal(given, getattr(self, "feature_names_in_", given)):
                raise InputError("input_features is not equal to feature_names_in_")
            if given.shape != (self.n_features_in_,):
                raise InputError(
                    f"input_features should have length equal to number of features ({self.n_features_in_}),"
                    f" got {given.size}"
                )
        return np.array([f"score{k + 1}" for k in range(self.n_components_)], dtype=object)


class SurfaceClassifier(ClassifierMixin, _Estimator):  # type: ignore[misc]
    """Classifies images with `curvewise.surfaces.train`.

    X is a stack of images, or has a row for each image if you give their `shape`. A missing pixel is NaN.

    Args:
        options: Any further arguments of `curvewise.surfaces.train`. The remaining parameters are also its own.

    Attributes:
        fit_: The `curvewise.Fit` of the training images.
        classes_: The classes, in the order of the columns of `predict_proba`.
    """

    def __init__(
        self,
        shape: Sequence[int] | None = None,
        *,
        basis: Sequence[int] | None = None,
        components: int | None = None,
        preset: Literal["default", "paper"] | None = None,
        seed: int = 1,
        threads: int | None = None,
        options: Mapping[str, Any] | None = None,
    ) -> None:
        self.shape = shape
        self.basis = basis
        self.components = components
        self.preset = preset
        self.seed = seed
        self.threads = threads
        self.options = options

    def fit(self, X: Data, y: Data) -> SurfaceClassifier:
        """Learns a mixture for each class."""
        cells = frames.as_numbers(X, [2, 3], "a stack of images, or a matrix with a row for each")
        if cells.ndim == 2 and self.shape is None:
            raise InputError("X has a row for each image, so give their rows and columns with `shape`")
        labels = column_or_1d(y, warn=True)
        check_classification_targets(labels)
        settings = self._settings("shape", "basis", "components", "preset", "seed", "threads")
        self.fit_ = surfaces.train(cells, label=labels, **settings)
        self.classes_ = np.unique(labels)
        self._remember_columns(X, cells)
        return self

    def predict_proba(self, X: Data) -> npt.NDArray[np.float64]:
        """The probability of each class, for each image."""
        cells = self._new_cells(X, [2, 3])
        table = self.fit_.predict(cells, report=False, **self._run_settings())["classes"]
        classes = pd.Series(self.classes_)
        return np.array(table[["probability_" + name for name in ColumnType.of(classes).encode(classes)]], dtype=float)

    def predict(self, X: Data) -> npt.NDArray[Any]:
        """The most probable class of each image."""
        best = self.predict_proba(X).argmax(axis=1)
        return np.asarray(self.classes_[best])
