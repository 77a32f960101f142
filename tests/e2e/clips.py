"""Clips of known motion, and what dots did in them. Places are complex, in pixels from the middle."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from scipy import ndimage

Places = NDArray[np.complex128]
Grid = NDArray[np.float64]


def pixel_places(width: int, height: int) -> Places:
    y, x = np.mgrid[:height, :width]
    return np.asarray(x + 0.5 - width / 2 + 1j * (y + 0.5 - height / 2))


def photograph(path: Path) -> Callable[[Places], Grid]:
    """Its greys at any places, from 0 to 1. It is mirrored beyond its edges."""
    greys = ndimage.gaussian_filter(np.asarray(Image.open(path).convert("L"), float) / 255, 0.7)
    height, width = greys.shape

    def at(places: Places) -> Grid:
        coordinates = [places.imag + height / 2, places.real + width / 2]
        return np.asarray(ndimage.map_coordinates(greys, coordinates, order=1, mode="mirror"))

    return at


def steps_of(table: dict[str, Grid], width: int, height: int) -> list[tuple[Places, Places, float]]:
    """For each frame and the next, round to the first: the places of the dots in both, and their share."""
    places = (table["u"] - 0.5) * width + 1j * (table["v"] - 0.5) * height
    rows = [np.flatnonzero(table["frame"] == frame) for frame in range(int(table["frame"].max()) + 1)]
    steps = []
    for before, after in zip(rows, rows[1:] + rows[:1], strict=True):
        assert len(set(table["id"][before])) == len(before)
        _, old, new = np.intersect1d(table["id"][before], table["id"][after], return_indices=True)
        steps.append((places[before[old]], places[after[new]], len(old) / len(before)))
    return steps
