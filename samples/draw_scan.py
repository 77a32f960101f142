"""Simulates a scan of the step chart. Run as a script, it writes the sample."""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw
from scipy import ndimage

FINE = 5


def cover(centres: NDArray[np.float64], diameter: float, size: tuple[int, int]) -> NDArray[np.float64]:
    """The share of each pixel that the dots cover. Lengths are in pixels."""
    fine = Image.new("L", (FINE * size[0], FINE * size[1]))
    draw, reach = ImageDraw.Draw(fine), (FINE * diameter - 1) / 2
    for x, y in FINE * centres:
        draw.ellipse([round(x - reach), round(y - reach), round(x + reach), round(y + reach)], fill=255)
    return np.asarray(fine.reduce(FINE)) / 255


def scan_of(
    centres: NDArray[np.float64],
    diameter: float,
    scatter: float,
    ink: tuple[float, ...] = (0.03,),
    degrees: float = 2,
) -> NDArray[np.float64]:
    """Light passes the ink, spreads by `scatter` in the paper, and passes it again. Gives linear light."""
    turned = (centres @ [1, 1j]) * np.exp(1j * np.radians(degrees))
    places = np.c_[turned.real - turned.real.min(), turned.imag - turned.imag.min()] + 5 * diameter
    width, height = (places.max(axis=0) + 5 * diameter).astype(int)
    covered = cover(places, diameter, (width, height))[..., None]
    passed = 1 - covered * (1 - np.sqrt(ink))
    light = passed * ndimage.gaussian_filter(passed, (scatter, scatter, 0))
    # Within a pixel, the light that meets ink on its way in meets it on its way out too.
    light += covered * (1 - covered) * (1 - np.sqrt(ink)) ** 2 * np.exp(-4 * scatter**2)
    return np.asarray(0.85 * light)


def encoded(light: NDArray[np.float64]) -> Image.Image:
    values = np.where(light < 0.0031308, 12.92 * light, 1.055 * light ** (1 / 2.4) - 0.055)
    return Image.fromarray(np.round(255 * values.clip(0, 1)).astype(np.uint8).squeeze())


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([sys.argv[1], "run", "chart", "--formats", "csv", "--out", folder], check=True)
        table = np.genfromtxt(Path(folder, "chart.csv"), delimiter=",", names=True, comments="\0")
    pixels_a_mm = 300 / 25.4
    scan = scan_of(np.c_[table["x"], table["y"]] * pixels_a_mm, 0.66 * pixels_a_mm, 0.1 * pixels_a_mm)
    encoded(scan).quantize(16).save(Path(__file__).with_name("chart-scan.png"), optimize=True)
