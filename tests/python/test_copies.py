"""Pickles, copies and forks, as a pool of workers needs them."""

import copy
import multiprocessing
import pickle

import clearway
import numpy as np
import pytest

COPIES = [
    copy.copy,
    copy.deepcopy,
    lambda value: pickle.loads(pickle.dumps(value)),
    lambda value: pickle.loads(pickle.dumps(value, protocol=2)),
]


def properties(value):
    """All that a result tells, as plain values."""
    if isinstance(value, clearway.ParametricSurface):
        return properties([value.at([0.3, 0.4]), value.normal([0.3, 0.4])])
    if isinstance(value, list):
        return [properties(item) for item in value]
    if isinstance(value, np.ndarray):
        return repr(value.tolist())
    if not type(value).__module__.startswith("clearway"):
        return value
    fields = {name: getattr(value, name) for name in dir(value) if not name.startswith("_")}
    return {name: properties(field) for name, field in fields.items() if not callable(field)}


@pytest.mark.parametrize("copied", COPIES)
def test_the_results_of_queries_and_plans_are_copied(scene, copied):
    scene.turn = clearway.Turn("axis")
    space = clearway.ConfigurationSpace(scene)
    braking = clearway.TrajectoryState(
        [0.45, 0, 0], [-1, 0, 0], turn=clearway.TurnState(velocity=2)
    )
    stop = space.quickest_stop(braking)
    plans = [
        clearway.plan(space, [-0.9, 0, 0, *turn], [goal, 0, 0, *turn])
        for turn in ([], [0.5], [0, 0, 0, 1])
        for goal in (0.9, 0)
    ]
    for result in [
        space.first_contact([-1, 0, 0], [1, 0, 0]),
        space.nearest([0, 0.9, 0]),
        space.nearest([0, 0, 0]),
        space.penetration([0.3, 0, 0]),
        stop,
        *plans,
    ]:
        assert properties(copied(result)) == properties(result) != {}
    assert copied(stop).at(0.1) == stop.at(0.1)
    assert copied(copied(plans[2])).page() == plans[2].page()


def wall_at(u, v):
    return clearway.SurfacePoint([0, u, v], [0, 1, 0], [0, 0, 1])


@pytest.mark.parametrize("copied", COPIES)
def test_surfaces_and_fillets_are_copied(copied):
    floor = clearway.NurbsPatch(np.array([[[-1, 0, 0], [-1, 1, 0]], [[1, 0, 0], [1, 1, 0]]]))
    wall = clearway.ParametricSurface.custom(wall_at, [[0.2, -1], [0.8, 1]], 2)
    (fillet,) = clearway.fillet(floor, wall, 0.1, 1e-4)
    lines = [clearway.NurbsCurve(np.array([[0, y, 0], [1, y, y]])) for y in (0, 1)]
    ruled = clearway.ParametricSurface.ruled(*lines)
    moved = clearway.ParametricSurface(floor).offset(0.1).flipped()
    floor.points[0, 0, 2] = 5
    for result in (wall, fillet, fillet.surface, ruled, moved):
        assert properties(copied(result)) == properties(result)


def test_the_unnumbered_pickles_still_open(root):
    with pytest.warns(clearway.Warning, match="built again"):
        scene, space, trajectory = pickle.loads(
            (root / "tests/data/unnumbered.pickle").read_bytes()
        )
    mesh = scene.obstacles[0].shape
    assert mesh.margin == 1e-5 and not mesh.may_be_open
    assert space.scene().obstacles == scene.obstacles
    assert space.is_free(trajectory) and not clearway.ConfigurationSpace(scene).is_free([0.1] * 3)


def test_a_pickle_of_a_later_release_is_refused(space):
    make, arguments, (version, fields) = space.first_contact([0, 0, 0]).__reduce__()
    with pytest.raises(clearway.Error, match=f"of version {version + 1}"):
        make(*arguments).__setstate__((version + 1, fields))


def test_a_forked_worker_builds_and_answers_on_its_own_threads(scene):
    points = np.random.default_rng(0).uniform(-1, 1, (200_000, 3))
    space = clearway.ConfigurationSpace(scene, threads=2, backend="cpu")
    expected = space.are_free(points).sum()
    context = multiprocessing.get_context("fork")
    answers = context.Queue()

    def work():
        own = clearway.ConfigurationSpace(scene, threads=2, backend="cpu")
        answers.put([space.are_free(points).sum(), own.are_free(points).sum()])

    worker = context.Process(target=work, daemon=True)
    worker.start()
    assert answers.get(timeout=120) == [expected, expected]
    assert space.are_free(points).sum() == expected
