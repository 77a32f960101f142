"""Pictures, meshes and frames in memory."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _library as c
from ._errors import UsageError


@dataclass(eq=False)
class Mesh:
    """For a keyword that takes a mesh file. Y is up, unless `up="z"` says otherwise.

    `vertices` and `normals` are n x 3, and `triangles` m x 3, anticlockwise from outside. `uvs` are n x 2,
    from a picture's top left. `colours` are n x 3 or n x 4, in sRGB from 0 to 1 or as uint8; or up to 8 sets
    of those.
    """

    vertices: ArrayLike
    triangles: ArrayLike
    normals: ArrayLike | None = None
    uvs: ArrayLike | None = None
    colours: ArrayLike | None = None


@dataclass(eq=False)
class Frames:
    """For a keyword that takes a video: arrays or Pillow images of one size. Each may be read again."""

    pictures: Sequence[Any] | NDArray[Any]
    fps: float = 12


def is_pillow_image(value: object) -> bool:
    pillow = sys.modules.get("PIL.Image")
    return pillow is not None and isinstance(value, pillow.Image)


def is_picture(value: object) -> bool:
    return is_pillow_image(value) or (isinstance(value, np.ndarray) and value.ndim in (2, 3))


def as_frames(value: object) -> Frames | None:
    if isinstance(value, np.ndarray) and value.ndim == 4:
        return Frames(value)
    if isinstance(value, (list, tuple)) and value and all(map(is_picture, value)):
        return Frames(value)
    return value if isinstance(value, Frames) else None


def as_samples(array: NDArray[Any]) -> NDArray[Any]:
    if array.dtype.kind == "u" and array.itemsize <= 2:
        return array.astype(np.uint8 if array.itemsize == 1 else np.uint16, copy=False)
    if array.dtype.kind not in "biuf":
        raise UsageError(f"an array of {array.dtype} is no picture")

    most = 255 if array.dtype.kind in "iu" else 1
    rounding = 0.001
    if not (-rounding <= array.min() and array.max() <= most + rounding):
        raise UsageError(
            f"an array of {array.dtype} must be from 0 to {most}, not {array.min()} to {array.max()}"
        )
    return (array.astype(np.float32).clip(0, most) * (65535 / most)).round().astype(np.uint16)


def pixels_of_array(array: NDArray[Any]) -> c.Pixels:
    channels = array.shape[2] if array.ndim == 3 else 1
    if array.ndim not in (2, 3) or channels > 4 or not array.size:
        raise UsageError(
            f"a picture's shape is (height, width) or (height, width, 1 to 4), not {array.shape}"
        )

    samples = as_samples(array)
    height, width = array.shape[:2]
    colours = 3 if channels > 2 else 1
    return c.Pixels(
        width, height, colours, channels > colours, samples.itemsize == 2, samples=samples.tobytes()
    )


def pixels_of(picture: Any) -> c.Pixels:
    if not is_pillow_image(picture):
        return pixels_of_array(np.asarray(picture))

    from ._pillow import pixels_of_image

    return pixels_of_image(picture)


def as_rows(name: str, values: ArrayLike, width: int, count: int | None = None) -> NDArray[Any]:
    rows = np.asarray(values)
    if rows.ndim != 2 or rows.shape[1] != width or count not in (None, len(rows)):
        raise UsageError(f"the shape of {name} must be ({count or 'n'}, {width}), not {rows.shape}")
    return rows


def colour_sets(colours: ArrayLike, count: int) -> NDArray[np.float32]:
    given = np.asarray(colours)
    if (
        given.ndim not in (2, 3)
        or given.shape[-2] != count
        or given.shape[-1] not in (3, 4)
        or not given.size
    ):
        raise UsageError(f"the shape of colours must end in ({count}, 3) or ({count}, 4), not {given.shape}")
    sets = np.ones((len(given) if given.ndim == 3 else 1, count, 4), np.float32)
    sets[..., : given.shape[-1]] = given / 255 if given.dtype == np.uint8 else given
    return sets


def mesh_arrays(mesh: Mesh) -> tuple[c.MeshArrays, object]:
    """Also gives what it points into, for the caller to hold."""
    vertices, triangles = as_rows("vertices", mesh.vertices, 3), as_rows("triangles", mesh.triangles, 3)
    if triangles.dtype.kind not in "iu":
        raise UsageError(f"triangles must be whole numbers, not {triangles.dtype}")

    # An index that is out of range must stay so in 32 bits, for the library to refuse.
    count = len(vertices)
    indices = np.where((triangles < 0) | (triangles > count), count, triangles.astype(np.int64))
    arrays: dict[str, NDArray[Any]] = {
        "positions": np.ascontiguousarray(vertices, np.float32),
        "triangles": np.ascontiguousarray(indices, np.uint32),
    }
    for name, values, width in ("normals", mesh.normals, 3), ("uvs", mesh.uvs, 2):
        if values is not None:
            arrays[name] = np.ascontiguousarray(as_rows(name, values, width, count), np.float32)
    if mesh.colours is not None:
        arrays["colours"] = colour_sets(mesh.colours, count)

    addresses = {name: array.ctypes.data for name, array in arrays.items()}
    set_count = len(arrays.get("colours", ()))
    return c.MeshArrays(count, len(triangles), colour_set_count=set_count, **addresses), arrays
