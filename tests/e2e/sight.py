"""What a drawing looks like from a distance, by SciPy and scikit-image."""

import numpy as np
from helpers import pixels
from PIL import Image
from profiles import decode_srgb
from scipy import ndimage
from skimage import color


def roots(path):
    """The square root of the light, which is what averages in print."""
    return np.sqrt(decode_srgb(pixels(path))).astype(np.float32)


def to_lab(values):
    return color.xyz2lab(values**2 @ color.colorconv.xyz_from_rgb.T)


def resized(values, size):
    return np.dstack(
        [Image.fromarray(values[..., c]).resize(size, Image.Resampling.BILINEAR) for c in range(3)]
    )


def blurred(values, sigma, mode="reflect"):
    return to_lab(ndimage.gaussian_filter(values, (sigma, sigma, 0), mode=mode))


def likeness(drawing, picture, points):
    """The scores of docs/method.md, for a drawing without margins."""
    width, height = Image.open(drawing).size
    scale = 4 * np.sqrt(points / (width * height))
    size = round(scale * width), round(scale * height)
    drawn, wanted = (resized(roots(path), size) for path in (drawing, picture))

    close, middle, far = (blurred(drawn, sigma) - blurred(wanted, sigma) for sigma in (2.4, 4, 8))
    tone = color.deltaE_ciede2000(*(blurred(values, max(size) / 100) for values in (drawn, wanted)))
    return {
        "tone": tone.mean(),
        "error": np.sqrt(np.mean(middle[..., 0] ** 2 + far[..., 1] ** 2 + far[..., 2] ** 2)),
        "fine": np.sqrt(np.mean((close - far)[..., 0] ** 2)),
    }


def wedge(dotwork, lightnesses, name="wedge.png"):
    """A picture of square steps of grey."""
    greys = color.lab2rgb(np.c_[lightnesses, np.zeros((len(lightnesses), 2))])[:, 1]
    return dotwork.picture(name, np.kron(greys[None], np.ones((20, 20))))


def steps_of(path, count):
    """CIELAB in the middle of each step of a drawn wedge."""
    middles = []
    for step in np.array_split(roots(path), count, axis=1):
        rim = step.shape[1] // 8
        middles.append(step[rim:-rim, rim:-rim].mean(axis=(0, 1), dtype=float))
    return to_lab(np.array(middles))
