import pickle

import numpy as np
import pandas as pd
import pytest
from conftest import images
from sklearn.base import clone, is_classifier
from sklearn.exceptions import NotFittedError
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline

import curvewise
from curvewise.sklearn import SmoothScores, SurfaceClassifier


def waves(count, seed):
    random = np.random.default_rng(seed)
    labels = np.arange(count) % 2
    times = np.array([0, 0.2, 0.5, 1, 1.5, 2, 3])
    values = np.outer(3 * labels + random.normal(0, 0.3, count), np.sin(times)) + random.normal(0, 0.1, (count, 7))
    values[::3, 2] = np.nan
    return pd.DataFrame(values, columns=times), labels


@pytest.fixture(scope="module")
def pipeline():
    scores = SmoothScores(2, draws=20, options={"chains": 2, "warmup": 20})
    return clone(make_pipeline(scores, LogisticRegression())).fit(*waves(14, 0))


def test_a_pickled_pipeline_classifies_new_curves(pipeline):
    new, labels = waves(12, 1)
    assert pickle.loads(pickle.dumps(pipeline)).score(new, labels) == 1
    assert pipeline[0].fit_.mean["time"].tolist() == list(new.columns)
    assert pipeline[0].get_feature_names_out().tolist() == ["score1", "score2"]


def test_scores_are_the_fits_and_depend_on_no_other_new_curve(pipeline):
    trained = waves(14, 0)[0]
    together = pipeline[0].transform(pd.concat([trained, 5 + waves(12, 1)[0]]))
    assert np.linalg.matrix_rank(together[:14], tol=1e-4) == 2
    np.testing.assert_allclose(together[3:4], pipeline[0].transform(trained[3:4]), rtol=1e-9)
    np.testing.assert_allclose(together[:14, 0], pipeline[0].fit_.scores.query("component == 1")["mean"], rtol=1e-9)


def test_other_columns_are_refused(pipeline):
    new = waves(2, 1)[0]
    for wrong in (new.iloc[:, ::-1], new.to_numpy()[:, 1:]):
        with pytest.raises(curvewise.InputError):
            pipeline.predict(wrong)
    with pytest.raises(NotFittedError):
        clone(pipeline[0]).transform(new)


def test_the_names_of_input_features_are_checked(pipeline):
    assert pipeline[0].get_feature_names_out(list("abcdefg")).tolist() == ["score1", "score2"]
    with pytest.raises(ValueError, match="input_features should have length equal"):
        pipeline[0].get_feature_names_out(["a"])


def test_named_columns_give_as_many_scores_as_are_asked_for(pipeline):
    named = waves(14, 0)[0].rename(columns=str)
    with pytest.raises(curvewise.InputError, match="`n_components` is 8, but X has only 7 times"):
        SmoothScores(8).fit(named)
    with pytest.warns(curvewise.CurvewiseWarning, match=r"vary in only [1-5] way\(s\), so the other scores of the 6"):
        scores = clone(pipeline[0]).set_params(n_components=6).fit(named)
    assert scores.fit_.components["component"].max() == scores.n_components_ == 6
    assert scores.get_feature_names_out(named.columns).tolist() == [f"score{k}" for k in range(1, 7)]
    with pytest.raises(ValueError, match="input_features is not equal to feature_names_in_"):
        scores.get_feature_names_out(named.columns[::-1])


def test_the_classifier_is_cross_validated_by_its_probabilities():
    stack, labels = images(24)
    classifier = SurfaceClassifier((3, 4), components=1)
    assert is_classifier(classifier)
    # As text, 10 comes before 9.
    names = np.where(labels, "10", "9")
    assert cross_val_score(classifier, stack.reshape(24, -1), names, cv=2, scoring="roc_auc").tolist() == [1, 1]
    fitted = pickle.loads(pickle.dumps(classifier.fit(stack, labels)))
    assert fitted.predict(images(4, seed=1)[0]).tolist() == [True, False, True, False]
