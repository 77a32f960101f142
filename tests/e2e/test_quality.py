"""The quality that must hold, on the project's own samples. The judges in the extras confirm the scores."""

import numpy as np
import pytest
from helpers import SAMPLES, pixels, scores, unsanitized
from PIL import Image
from profiles import decode_srgb
from scipy import ndimage
from skimage import color


@pytest.mark.parametrize(
    "recipe, picture, side, points, grain, mottle",
    [
        ("cmyk", "astronaut", 256, 4096, -11.1, -24.5),
        ("cmyk", "astronaut", 512, 20000, -11.0, -24.3),
        ("cmyk", "coffee", 600, 4096, -11.1, -24.5),
        ("mono", "camera", 256, 8192, -14.9, -40),
    ],
)
def test_stipples_are_even(dotwork, recipe, picture, side, points, grain, mottle):
    image = Image.open(SAMPLES / f"{picture}.png")
    image.thumbnail((side, side), Image.LANCZOS)
    image.save(dotwork.folder / "in.png")
    dotwork.points(recipe, image="in.png", points=points, separation="naive", quality="normal")
    mean = scores(dotwork, f"output/{recipe}.csv", "--cmyk" if recipe == "cmyk" else "--grey", "in.png")[
        "mean"
    ]
    assert mean["grain"] <= grain and mean["mottle"] <= mottle
    assert mean["lattice"] <= 0.58 and mean["strays"] == 0


@pytest.mark.parametrize(
    "recipe, words, mode, grain, mottle",
    [
        ("colors", ["--colors", 2, "--points", 1024], [], -22, -39),
        ("ramp", [], ["--ramp"], -11.3, -19),
        ("forest", [], [], -18.8, -37),
    ],
)
def test_uniform_classes_are_even(dotwork, recipe, words, mode, grain, mottle):
    dotwork.points(recipe, *words, quality="normal")
    mean = scores(dotwork, f"output/{recipe}.csv", *mode)["mean"]
    assert mean["grain"] <= grain and mean["mottle"] <= mottle


def test_a_render_tile_blurs_its_error_away(dotwork):
    table = dotwork.points("render-tile", quality="normal")
    powers = []
    for samples in np.c_[table["s0"], table["s1"]], np.random.default_rng(0).random((4096, 2)):
        edges = [(samples - 0.5) @ (np.cos(angle), np.sin(angle)) > 0.1 for angle in np.arange(24)]
        blurred = ndimage.gaussian_filter(np.reshape(edges, (-1, 64, 64)) * 1.0, (0, 1.5, 1.5), mode="wrap")
        powers.append(blurred.var(axis=(1, 2)).mean())
    assert 10 * np.log10(powers[0] / powers[1]) < -7


def from_afar(rgb, shape):
    """CIELAB on a grid of that shape, as dots on paper average: in the root of the light."""
    roots = np.sqrt(decode_srgb(rgb)).astype(np.float32)
    planes = [np.asarray(Image.fromarray(roots[..., c]).resize(shape[::-1], Image.BOX)) for c in range(3)]
    linear = ndimage.gaussian_filter(np.dstack(planes), (1.5, 1.5, 0)) ** 2
    return color.xyz2lab(linear @ color.colorconv.xyz_from_rgb.T)


@pytest.mark.parametrize(
    "recipe, picture, words, mean", [("cmyk", "coffee", ["--inks", "ideal"], 1.5), ("mono", "camera", [], 1)]
)
def test_a_print_has_the_photographs_colours(dotwork, recipe, picture, words, mean):
    path = SAMPLES / f"{picture}.png"
    dotwork.run(recipe, *words, image=path, points=40000, margin=0, dpi=200, formats="png")
    shape = tuple(np.array(pixels(path).shape[:2]) // 8)
    errors = color.deltaE_ciede2000(
        from_afar(pixels(dotwork.out / f"{recipe}.png"), shape), from_afar(pixels(path), shape)
    )
    assert errors.mean() <= mean and np.percentile(errors, 95) <= 4


@unsanitized
def test_each_of_many_colours_and_their_whole_are_even(dotwork):
    """Above 70 they are spread on coarse bins, and the whole then settles on fine ones."""
    dotwork.run("colors", colors=80, points=16000, formats="csv", quality="normal")
    found = scores(dotwork, dotwork.out / "colors.csv")
    assert found["mean"]["grain"] < -16 and found["mean"]["mottle"] < -26 and found["all"]["grain"] < -20.5
