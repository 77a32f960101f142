"""ICC profiles, by Pillow's Little CMS."""

from __future__ import annotations

import functools
import io
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageCms

MODES = {1: "L", 3: "RGB", 4: "CMYK"}
RELATIVE_COLORIMETRIC: Any = 1
# Black point compensation, and no table in place of the profile, which would blur its darkest tones.
FLAGS: Any = 0x2000 | 0x100


@functools.lru_cache(maxsize=1)
def transform_for(profile: bytes, mode: str) -> Any:
    source, srgb = ImageCms.ImageCmsProfile(io.BytesIO(profile)), ImageCms.createProfile("sRGB")
    return ImageCms.buildTransform(source, srgb, mode, "RGB", RELATIVE_COLORIMETRIC, FLAGS)


def to_srgb(profile: bytes, colours: int, stored: bytes) -> NDArray[np.float32]:
    """Both are floats. Pillow converts only 8 bits, so a finer colour is a blend of the two around it."""
    levels = np.frombuffer(stored, np.float32).reshape(-1, colours)
    levels = (255 * (1 - levels if colours == 4 else levels)).clip(0, 255)

    def convert(whole_levels: NDArray[Any]) -> NDArray[np.float32]:
        row = Image.frombytes(MODES[colours], (len(levels), 1), whole_levels.astype(np.uint8).tobytes())
        return np.asarray(transform_for(profile, row.mode).apply(row), np.float32).reshape(
            -1, 3
        ) / np.float32(255)

    nearest = levels.round()
    rest = levels - nearest
    converted = convert(nearest)
    if abs(rest).max() > 0.001:
        converted += abs(rest).mean(axis=1, keepdims=True) * (
            convert(nearest + np.sign(rest.round(3))) - converted
        )
    return converted
