"""Measures how the solver's dots overlap, and prints the figures for pipeline/print/inks/overlap.c."""

import itertools
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from runs import WORK, run
from scipy.spatial import cKDTree

PATCHES, POINTS = 5, 60000
LOADS = np.arange(22) / 8
random = np.random.default_rng(0)


def read_points(recipe: str) -> NDArray[Any]:
    """Rows of u, v and group."""
    return np.loadtxt(WORK / f"output/{recipe}.csv", delimiter=",", skiprows=1, usecols=(1, 2, 3))


def bare_shares(distances: NDArray[Any], crowding: float) -> NDArray[Any]:
    """For each load: the share of the probes that dots of that load leave bare."""
    return np.asarray((np.pi * distances[:, None] ** 2 * crowding > LOADS).mean(axis=0))


def measure_patchwork() -> list[NDArray[Any]]:
    """A row for each class in each patch: the share of other inks, how mixed it is, then its bare shares."""
    inks = random.random((PATCHES, PATCHES, 4)) ** 2 * (random.random((PATCHES, PATCHES, 4)) > 0.25)
    inks[..., 3] += inks.sum(axis=2) < 0.05
    inks *= random.uniform(0.25, 0.5, (PATCHES, PATCHES, 1)) / inks.sum(axis=2, keepdims=True)
    levels = np.round(255 * inks).astype(np.uint8)
    pixels = levels.repeat(40, 0).repeat(40, 1)
    Image.frombytes("CMYK", pixels.shape[:2], pixels.tobytes()).save(WORK / "patches.jpg", quality=100)
    run(f"cmyk --image patches.jpg --separation plates --points {POINTS}")
    points = read_points("cmyk")
    trees = [cKDTree(points[points[:, 2] == ink, :2]) for ink in range(4)]
    rows = []
    for y, x in itertools.product(range(PATCHES), repeat=2):
        probes = (random.uniform(0.08, 0.92, (12000, 2)) + [x, y]) / PATCHES
        distances = np.array([tree.query(probes)[0] for tree in trees])
        crowding = levels[y, x] / levels.sum() * POINTS * PATCHES**2
        for bits in range(1, 16):
            members = [ink for ink in range(4) if bits >> ink & 1]
            own = crowding[members]
            if own.min() > 0 and own.sum() > 0.08 * crowding.sum():
                traits = 1 - own.sum() / crowding.sum(), 1 - ((own / own.sum()) ** 2).sum()
                rows.append(np.r_[traits, bare_shares(distances[members].min(axis=0), own.sum())])
    return rows


if __name__ == "__main__":
    run("colors --colors 1 --points 40000")
    nearest = cKDTree(read_points("colors")[:, :2]).query(random.uniform(0.05, 0.95, (500000, 2)))[0]
    alone = bare_shares(nearest, 40000)
    measured = np.array([row for _ in range(3) for row in measure_patchwork()])
    others, mixed, excess = measured[:, 0], measured[:, 1], measured[:, 2:] - alone
    extra = np.linalg.svd(excess, full_matrices=False)[2][0]
    extra /= extra[np.abs(extra).argmax()]
    crowded = others / (others + 0.2)
    terms = np.c_[crowded, others, mixed, crowded * mixed]
    print("bare_alone:", alone.round(4).tolist())
    print("bare_extra:", extra.round(3).tolist())
    print("looseness:", np.linalg.lstsq(terms, excess @ extra / (extra @ extra))[0].round(4).tolist())
