import numpy as np
import pytest
from scipy.stats import multivariate_normal
from sklearn.linear_model import LinearRegression
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.utils.estimator_checks import parametrize_with_checks

from wavefactor import WaveInformedMF
from wavefactor.simulate.string import simulate_string


def snapshots(noise_variance=4.0):
    return simulate_string(
        n_positions=40, n_times=300, n_modes=3, noise_variance=noise_variance
    ).values.T


@parametrize_with_checks([WaveInformedMF()])
def test_scikit_learn_conventions(estimator, check):
    check(estimator)


def test_a_round_trip_removes_noise_and_fills_gaps():
    X = snapshots()
    model = WaveInformedMF().fit(X)
    assert model.components_.shape == (3, 40)
    assert model.noise_variance_ == pytest.approx(4, rel=0.15)
    X[np.random.default_rng(0).random(X.shape) < 0.2] = np.nan
    assert np.std(model.inverse_transform(model.transform(X)) - snapshots(0)) < 0.8
    with pytest.raises(ValueError, match="3 modes"):
        model.inverse_transform(np.zeros((2, 4)))


def test_the_score_is_a_gaussian_log_likelihood():
    X = snapshots()
    model = WaveInformedMF().fit(X)
    fitted = model.inverse_transform(model.transform(X))
    covariance = fitted.T @ fitted / len(X) + model.noise_variance_ * np.eye(40)
    X[:, 0] = np.nan
    expected = multivariate_normal(cov=covariance[1:, 1:]).logpdf(X[:, 1:]).mean()
    assert model.score(X) == pytest.approx(expected)


def test_a_grid_search_refuses_too_many_modes_and_too_few():
    search = GridSearchCV(WaveInformedMF(gamma=0), {"lam": [25.0, 100.0, 5000.0]}, cv=3)
    assert search.fit(snapshots()).best_params_ == {"lam": 100}


def test_a_pipeline_predicts_from_the_modes():
    X, y = snapshots(), snapshots(0)[:, 7]
    pipeline = make_pipeline(WaveInformedMF(), LinearRegression()).fit(X[:200], y[:200])
    assert pipeline.score(X[200:], y[200:]) > 0.99
    assert len(pipeline[0].get_feature_names_out()) == 3
