"""Bands, leaning, rows, ties and clumps. Each is tried on a map, and on a mesh of the same ground."""

import numpy as np
import pytest
from scenes import columns, evenness, field, overlaps, run_stages
from scipy import spatial
from scipy.spatial.transform import Rotation

SLOPE = np.degrees(np.arctan(0.6))


def hillside(x, z):
    """Level up to x = 50, and then rising to 30."""
    return np.maximum(0, 0.6 * (x - 50)) + 0 * z


class Ground:
    def __init__(self, dotwork, is_mesh):
        self.dotwork, self.is_mesh = dotwork, is_mesh

    def scatter(self, kinds, points=400, is_hilly=False, status=0, seed=1, **keys):
        """Adds the columns `plan`, `height` and `up`, which mean the same on both."""
        if self.is_mesh:
            field(height=lambda x, z: is_hilly * hillside(x, z)).export(self.dotwork.folder / "ground.ply")
            stages = [{"mesh": {"path": "ground.ply"}}, {"kinds": {"list": kinds, **keys}}]
            stages += [{"cover": {"points": points}}]
        else:
            x = (np.arange(100) + 0.5)[None].repeat(100, axis=0)
            self.dotwork.picture("hill.png", is_hilly * hillside(x, 0) / 30)
            stages = [{"kinds": {"list": kinds, "width": 100, "terrain": "hill.png", "relief": 30, **keys}}]
            stages += [{"optimize": {"points": points}}, "scatter"]

        table = run_stages(self.dotwork, *stages, "instances", status=status, seed=seed)
        if not status:
            table["plan"] = columns(table, "x", "z" if self.is_mesh else "y")
            table["height"] = table["y" if self.is_mesh else "z"]
            self.up = np.array([0, 1, 0] if self.is_mesh else [0, 0, 1])
            table["rotation"] = Rotation.from_quat(columns(table, "qx", "qy", "qz", "qw"))
        return table


@pytest.fixture(params=["map", "mesh"])
def ground(request, dotwork):
    return Ground(dotwork, request.param == "mesh")


def plan_of(table, kind):
    return table["plan"][table["kind"] == kind]


def test_bands_are_soft(ground):
    kinds = [{"name": "fir", "height": [10, 20], "fade": 0.5}, {"name": "reed", "slope": [0, 10]}]
    table = ground.scatter(kinds, 1200, is_hilly=True)
    heights = table["height"][table["kind"] == "fir"]
    # A smooth step holds half of what the full density would, and its outer half a sixth of that.
    assert np.histogram(heights, [4.9, 7.5, 10, 15, 20, 22.5, 25.1])[0] == pytest.approx(
        [19, 81, 200, 200, 81, 19], abs=12
    )
    assert 48 < plan_of(table, "reed")[:, 0].max() < 51


@pytest.mark.parametrize("lean", [0, 0.4, 1])
def test_objects_lean_towards_the_normal(ground, lean):
    table = ground.scatter([{"name": "a", "lean": lean, "height": [5, 25], "fade": 0}], 60, is_hilly=True)
    normal, leaning = (np.cos(a) * ground.up - [np.sin(a), 0, 0] for a in np.radians([SLOPE, lean * SLOPE]))
    assert abs(columns(table, "nx", "ny", "nz") - normal).max() < 0.03
    assert abs(table["rotation"].apply(ground.up) - leaning).max() < 0.03
    if not lean:
        turn, east = np.radians(table["turn"]), table["rotation"].apply([1, 0, 0])
        assert east[:, [0, 2 if ground.is_mesh else 1]] == pytest.approx(
            np.c_[np.cos(turn), -np.sin(turn)], abs=1e-4
        )


def test_an_avenue_lines_a_clear_path(ground):
    road = {"name": "road", "through": [[10, 20], [90, 80]], "clearance": 6}
    lime = {"name": "lime", "along": "road", "spacing": 10, "offset": [-4, 4], "footprint": 3}
    table = ground.scatter([lime, {"name": "fir", "footprint": 1}], is_hilly=True, paths=[road])
    along, across = ((table["plan"] - [10, 20]) @ axis for axis in ([0.8, 0.6], [-0.6, 0.8]))
    row = table["kind"] == "lime"

    assert (~row).sum() == 400 and sorted(along[row]) == pytest.approx(
        np.repeat(np.arange(0, 101, 10), 2), abs=1e-3
    )
    assert abs(across[row]) == pytest.approx(4, abs=1e-3)
    assert table["height"][row] == pytest.approx(hillside(*table["plan"][row].T), abs=0.25)
    assert 7 <= np.hypot(across, along - np.clip(along, 0, 100))[~row].min() < 9
    assert overlaps(columns(table, "x", "y", "z"), table["radius"]) == 0

    # Each faces the path: that is its own z in 3D, and down the map.
    front = table["rotation"].apply([0, 0, 1] if ground.is_mesh else [0, 1, 0])[
        :, [0, 2 if ground.is_mesh else 1]
    ]
    assert (front @ [-0.6, 0.8] * across)[row] == pytest.approx(-4, abs=1e-2)


def test_a_closed_curve_meets_itself(ground):
    turns = np.linspace(0, 2 * np.pi, 13)[:-1]
    ring = {
        "name": "ring",
        "through": (50 + 30 * np.c_[np.cos(turns), np.sin(turns)]).tolist(),
        "closed": True,
    }
    stones = ground.scatter([{"name": "stone", "along": "ring", "spacing": 9}], paths=[ring])["plan"]
    steps = np.linalg.norm(stones - np.roll(stones, 1, axis=0), axis=1)
    assert len(stones) == 20 and np.ptp(steps) < 0.02
    assert np.linalg.norm(stones - 50, axis=1) == pytest.approx(30, abs=0.1)


def test_kinds_gather_near_others_or_avoid_them(ground):
    kinds = [
        {"name": "moss", "share": 5, "near": "cap=2"},
        {"name": "cap", "share": 10, "near": "oak=6", "footprint": 0.3},
        {"name": "oak", "footprint": 2},
        {"name": "daisy", "share": 8, "avoid": ["oak=7", "brook=3"]},
        {"name": "reed", "share": 1, "near": "brook=4"},
    ]
    table = ground.scatter(kinds, 500, paths=[{"name": "brook", "through": [[50, 0], [50, 100]]}])

    def distances(kind, other):
        return spatial.cKDTree(plan_of(table, other)).query(plan_of(table, kind))[0]

    assert 2.3 <= distances("cap", "oak").min() and distances("cap", "oak").max() < 6.1
    assert distances("moss", "cap").max() < 2.1 and 7 <= distances("daisy", "oak").min() < 9
    assert (
        abs(plan_of(table, "daisy")[:, 0] - 50).min() >= 3
        and abs(plan_of(table, "reed")[:, 0] - 50).max() < 4.1
    )
    assert overlaps(table["plan"], table["radius"]) == 0 and evenness(plan_of(table, "oak"), 1e4) > 0.75
    assert np.bincount(table["group"].astype(int)).tolist() == [100, 200, 20, 160, 20]


def test_clumps_leave_glades_that_follow_the_seed(ground):
    def counts(clump, seed):
        plan = ground.scatter([{"name": "a", "clump": clump, "clump_size": 20}], 1000, seed=seed)["plan"]
        return np.histogram2d(*plan.T, 12, [[0, 100]] * 2)[0].ravel()

    even, clumped, other = counts(0, 1), counts(1, 1), counts(1, 2)
    assert even.min() > 2 and 0.15 < (clumped == 0).mean() < 0.65
    assert np.corrcoef(clumped, other)[0, 1] < 0.6


@pytest.mark.parametrize(
    "kinds, status, message",
    [
        ([{"name": "a", "near": "b=3"}, {"name": "b", "avoid": "a=3"}], 2, "in a circle"),
        ([{"name": "a", "near": "a=3"}], 2, "itself"),
        ([{"name": "oak"}, {"name": "b", "near": "oka=3"}], 2, "did you mean 'oak'"),
        ([{"name": "a", "along": "road"}], 2, "no path 'road'"),
        ([{"name": "a", "height": [500, 600]}], 1, "'a' has nowhere to stand"),
        ([{"name": "a"}, {"name": "b", "avoid": "a=90"}], 1, "'b' has nowhere to stand"),
        ([{"name": "a", "footprint": 9}], 1, "footprints add up to"),
        ([{"name": "a", "footprint": 2.3, "height": [1, 12], "fade": 0}], 1, "still overlap"),
        ([{"name": "a", "model": "gone.glb"}], 2, "gone.glb: No such file"),
    ],
)
def test_what_cannot_be_placed_says_why(ground, kinds, status, message):
    assert message in ground.scatter(kinds, 200, is_hilly=True, status=status)


def test_ties_reach_round_a_world_that_tiles(dotwork):
    kinds = [{"name": "oak"}, {"name": "daisy", "share": 30, "avoid": "oak=12", "clump": 0.5}]
    table = Ground(dotwork, False).scatter(kinds, 310, tileable=True)
    assert spatial.cKDTree(plan_of(table, "oak"), boxsize=100).query(plan_of(table, "daisy"))[0].min() >= 12
