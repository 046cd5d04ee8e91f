from itertools import combinations

import numpy as np
import pytest
from scipy import optimize, special
from sklearn.neighbors import KNeighborsClassifier
from sklearn.svm import SVC

from bcisdk.stages import Intent, Linear, NearestNeighbour, PairwiseCoupling, PairwiseVote, RbfSvm, Strongest, Veto
from support.streaming import streamed

POINTS = np.random.default_rng(0).normal(size=(3, 200))


def test_linear():
    stage = Linear(np.array([[1.0, 0, -2]]), np.array([5.0]))
    np.testing.assert_allclose(streamed(stage, POINTS, 16)[0], POINTS[0] - 2 * POINTS[2] + 5)


def test_nearest_neighbour_matches_scikit_learn():
    vectors = np.random.default_rng(1).normal(size=(6, 3))
    expected = KNeighborsClassifier(1).fit(vectors, [0, 0, 0, 1, 1, 1]).predict(POINTS.T)
    np.testing.assert_array_equal(streamed(NearestNeighbour(vectors[:3], vectors[3:]), POINTS, 16)[0] > 0, expected)


def test_rbf_svm_matches_scikit_learn():
    fitted = SVC(gamma=0.3).fit(POINTS.T, POINTS[0] * POINTS[1] > 0)
    stage = RbfSvm(fitted.support_vectors_, fitted.dual_coef_[0], fitted.intercept_[0], 0.3)
    np.testing.assert_allclose(streamed(stage, POINTS, 16)[0], fitted.decision_function(POINTS.T), atol=1e-9)


def test_the_largest_share_is_the_majority_vote():
    votes = np.zeros((3, 200))
    for (first, second), margins in zip(combinations(range(3), 2), POINTS, strict=True):
        votes[first] += margins > 0
        votes[second] += margins <= 0
    shares, decided = streamed(PairwiseVote(), POINTS, 16), votes.max(axis=0) == 2
    np.testing.assert_array_equal(shares.argmax(axis=0)[decided], votes.argmax(axis=0)[decided])
    np.testing.assert_allclose(shares.sum(axis=0), 1)


def test_a_tied_vote_goes_to_the_narrowest_defeat():
    assert PairwiseVote().run(np.array([[3.0], [-2.0], [0.5]]), 16).argmax() == 2


@pytest.mark.parametrize("stage", [PairwiseVote(), PairwiseCoupling()])
def test_one_pair_gives_the_logistic_curve(stage):
    np.testing.assert_allclose(stage.run(POINTS[:1], 16), special.expit([POINTS[0], -POINTS[0]]))


def test_coupling_minimises_the_objective_of_wu_lin_and_weng():
    for odds, found in zip(POINTS.T[:5], streamed(PairwiseCoupling(), POINTS, 16).T, strict=False):
        pairs = list(zip(combinations(range(3), 2), special.expit(odds), strict=True))
        best = optimize.minimize(
            lambda p, pairs=pairs: sum(((1 - wins) * p[i] - wins * p[j]) ** 2 for (i, j), wins in pairs),
            np.full(3, 1 / 3),
            constraints={"type": "eq", "fun": lambda p: p.sum() - 1},
            tol=1e-12,
        )
        np.testing.assert_allclose(found, best.x, atol=1e-5)


def test_coupling_survives_certainty():
    np.testing.assert_allclose(PairwiseCoupling().run(np.full((6, 1), 1e6), 16)[:, 0], [1, 0, 0, 0], atol=1e-5)


def test_intent_leaves_the_rest_of_one_to_idle():
    np.testing.assert_allclose(Intent(2, -2).run(np.array([[1], [0.8], [0.2]]), 16)[:, 0], [1, 0.4, 0.1])
    np.testing.assert_allclose(Intent().run(np.zeros((1, 1)), 16)[:, 0], [0, 0.5])


def test_strongest_scores_the_likeliest_command():
    np.testing.assert_allclose(Strongest().run(np.array([[0.1], [0.8]]), 16)[:, 0], [np.log(4), 0.1, 0.8])


def test_against_rest_doubt_between_commands_does_not_hide_that_there_is_one():
    torn = np.array([[0.45], [0.5]])
    assert Strongest().run(torn, 16)[0, 0] == pytest.approx(0)
    np.testing.assert_allclose(Strongest(against_rest=True).run(torn, 16)[:, 0], [np.log(10), 0.45, 0.5])


def test_veto_makes_a_column_idle():
    block = np.array([[3, 3], [0.9, 0.9], [24, 26]])
    assert Veto(limit=25, floor=-1).run(block, 16).tolist() == [[3, -1], [0.9, 0]]
