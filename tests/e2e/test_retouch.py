"""Tone controls, and the maps that belong to a picture."""

import numpy as np
import pytest
import sight
from helpers import SAMPLES, pixels, under
from PIL import Image, ImageOps
from scipy import interpolate, ndimage

GREYS = np.linspace(0.05, 0.95, 10)
PAGE = {"margin": 0, "width": "80mm"}


def steps(dotwork):
    return dotwork.picture("steps.png", np.kron([GREYS], np.ones((100, 20))))


def greys_drawn(dotwork, image, *words, columns=10, **params):
    """Under the naive separation, the dots' area in each column is 1 less its grey."""
    params = {"separation": "naive", "points": 20000, **PAGE, **params}
    table = dotwork.points("mono", *words, image=image, **params)
    width, height = Image.open(image).size
    areas = np.histogram(table["u"], columns, (0, 1), weights=np.pi * table["radius"] ** 2)[0]
    return 1 - areas * columns / (80 * 80 * height / width)


def test_a_curve_is_the_monotone_cubic_through_its_points(dotwork):
    seen = greys_drawn(dotwork, steps(dotwork), curve="0:0.1,0.25:0.2,0.5:0.7,0.75:0.8,1:0.9")
    wanted = interpolate.PchipInterpolator(np.linspace(0, 1, 5), [0.1, 0.2, 0.7, 0.8, 0.9])(GREYS)
    assert seen == pytest.approx(wanted, abs=0.02)


def test_a_curve_is_level_beyond_its_ends_and_may_be_a_list(dotwork):
    seen = greys_drawn(dotwork, steps(dotwork), curve="[[0.25, 0.9], {from: 0.75, to: 0.1}]")
    assert seen == pytest.approx(np.interp(GREYS, [0.25, 0.75], [0.9, 0.1]), abs=0.01)


@pytest.mark.parametrize(
    "curve, cause",
    [
        ("0:0", "from 2 to 32"),
        ("0.5:0,0.2:1", "0.2 follows 0.5"),
        ("0:0,1", "'to' needs"),
        ("0:0,1:2", "range"),
    ],
)
def test_a_bad_curve_is_explained(dotwork, curve, cause):
    assert cause in dotwork.run("mono", curve=curve, status=2).stderr


def test_contrast_turns_about_mid_grey(dotwork):
    more, less = (greys_drawn(dotwork, steps(dotwork), contrast=amount) - 0.5 for amount in ("40%", "-40%"))
    assert (np.abs(more) > np.abs(GREYS - 0.5) + 0.01).all() and (np.diff(more) > 0).all()
    assert less == pytest.approx((GREYS - 0.5) / 2.2, abs=0.01)


def test_saturation_takes_or_adds_colour_ink(dotwork):
    image = dotwork.picture("tan.png", [[(0.7, 0.55, 0.45)]])
    shares = [
        (dotwork.points("cmyk", image=image, points=1000, saturation=amount)["ink"] != "black").mean()
        for amount in (0, 1, 2)
    ]
    assert shares[0] == 0 and 0.2 < shares[1] < shares[2] - 0.1


def test_local_contrast_strengthens_small_shapes_and_leaves_a_slope(dotwork):
    x = np.arange(400)
    stripes, slope = (
        dotwork.picture(f"{i}.png", np.tile(row, (400, 1)))
        for i, row in enumerate((0.45 + 0.1 * (x // 20 % 2), 0.2 + 0.6 * x / 400))
    )
    assert np.abs(np.diff(greys_drawn(dotwork, stripes, columns=20, **{"local-contrast": 1}))).mean() > 0.15
    seen = greys_drawn(dotwork, slope, **{"local-contrast": 1})
    assert seen[1:-1] == pytest.approx((0.2 + 0.6 * GREYS)[1:-1], abs=0.01)


@pytest.mark.parametrize("spoil", [lambda grey: 0.35 + 0.3 * grey, lambda grey: grey**3])
def test_auto_tone_restores_a_dull_or_a_dark_picture(dotwork, spoil):
    good = np.asarray(Image.open(SAMPLES / "astronaut.png").convert("L")) / 255
    image = dotwork.picture("poor.png", spoil(good))

    def error(*words):
        dotwork.run("mono", *words, image=image, points=8000, formats="png", **PAGE)
        return sight.likeness(dotwork.out / "mono.png", dotwork.picture("good.png", good), 8000)["error"]

    assert error("--auto-tone") < 0.6 * error()


def test_auto_tone_leaves_a_flat_picture_and_ignores_what_is_masked(dotwork):
    flat = dotwork.picture("flat.png", np.full((50, 100), 0.3))
    assert greys_drawn(dotwork, flat, "--auto-tone") == pytest.approx(0.3, abs=0.01)
    left = dotwork.picture("left.png", [[1] * 50 + [0] * 50])
    assert np.ptp(greys_drawn(dotwork, steps(dotwork), "--auto-tone", mask=left)[:5]) > 0.9


def test_dodging_lightens_darkens_and_leaves_mid_grey(dotwork):
    flat = dotwork.picture("flat.png", np.full((50, 100), 0.5))
    dodge = dotwork.picture("dodge.png", np.kron([[0, 0.25, 128 / 255, 0.75, 1]], np.ones((1, 100))))
    assert greys_drawn(dotwork, flat, dodge=dodge, columns=5) == pytest.approx(
        [1 / 6, 1 / 4, 1 / 2, 3 / 4, 5 / 6], abs=0.01
    )


def blots(height, width):
    """Smooth shapes, with a few black pixels and hairlines among the white."""
    rng = np.random.default_rng(1)
    shown = ndimage.zoom(rng.random((7, 9)), (height / 7, width / 9), order=1) > 0.45
    shown[::37] = False
    return shown & (rng.random(shown.shape) > 0.001)


@pytest.mark.parametrize("size", [(14, 18), (400, 600), (1500, 2300)])
@pytest.mark.parametrize(
    "recipe, params", [("cmyk", {"sizes": "auto"}), ("mono", {"mark": "dash"}), ("white-on-black", {})]
)
def test_no_centre_lies_where_the_mask_is_black(dotwork, size, recipe, params):
    shown = blots(*size)
    mask = dotwork.picture("mask.png", shown)
    uv = dotwork.points(recipe, image=SAMPLES / "coffee.png", mask=mask, points=6000, **params)["uv"]
    assert len(uv) == 6000 and under(shown, uv).all()


@pytest.mark.parametrize("recipe, params", [("cmyk", {"points": 6000}), ("plotter", {"pen": "1mm"})])
def test_a_gap_pushes_no_centre_over_the_masks_edge(dotwork, recipe, params):
    shown = blots(400, 600)
    mask = dotwork.picture("mask.png", shown)
    uv = dotwork.points(recipe, image=SAMPLES / "coffee.png", mask=mask, gap="0.3mm", **params)["uv"]
    assert len(uv) > 2500 and under(shown, uv).all()


def test_a_grey_mask_fades_to_the_paper(dotwork):
    black = dotwork.picture("black.png", [[0]])
    assert greys_drawn(dotwork, black, mask=steps(dotwork)) == pytest.approx(1 - GREYS, abs=0.01)


@pytest.mark.parametrize("rotate, mirror", [(0, True), (90, False), (270, True)])
def test_maps_follow_the_turn_and_the_crop_at_any_size(dotwork, rotate, mirror):
    """The picture is stored on its side too."""
    exif = Image.Exif()
    exif[0x112] = 6
    image = dotwork.picture("flat.jpg", np.full((300, 200), 0.5), exif=exif)
    mask = dotwork.picture("mask.png", blots(80, 120))
    crop = "--set", "load.crop=10%,20%,50%,70%"
    uv = dotwork.points("mono", *crop, image=image, mask=mask, rotate=rotate, mirror=mirror, points=5000)[
        "uv"
    ]

    turned = Image.open(mask).rotate(-rotate, expand=True)
    turned = np.asarray(ImageOps.mirror(turned) if mirror else turned) > 0
    assert under(turned, [0.1, 0.2] + uv * [0.5, 0.7]).all()
    anywhere = np.random.default_rng(0).random((5000, 2))
    anywhere = anywhere[under(turned, [0.1, 0.2] + anywhere * [0.5, 0.7])]
    assert uv.mean(axis=0) == pytest.approx(anywhere.mean(axis=0), abs=0.03)


@pytest.mark.parametrize("vignette, across", [("oval", 1), ("round", 2)])
def test_a_vignette_thins_out_to_its_rim(dotwork, vignette, across):
    image = dotwork.picture("wide.png", [[0.5, 0.5]])
    uv = dotwork.points("mono", image=image, vignette=vignette, points=8000)["uv"]
    radii = np.hypot(*((2 * uv - 1) * [across, 1]).T)
    rings = np.histogram(radii**2, [0, 0.2, 0.4, 0.6, 0.8, 1])[0]
    assert (
        radii.max() < 1.01
        and rings[1] == pytest.approx(rings[0], rel=0.03)
        and rings[4] < 0.5 * rings[3] < 0.45 * rings[0]
    )


@pytest.mark.parametrize("recipe, params", [("mono", {}), ("cmyk", {}), ("mono", {"sizes": "auto"})])
def test_detail_moves_the_dots_and_not_the_tone(dotwork, recipe, params):
    flat = dotwork.picture("flat.png", np.full((8, 8), 0.6))
    detail = dotwork.picture("half.png", np.kron([[1, 0]], np.ones((300, 150))))
    params = {"points": 12000, "quality": "normal", "dpi": 600, "formats": "png,csv", **PAGE, **params}
    table = dotwork.points(recipe, image=flat, detail=detail, **params)
    assert len(table["u"]) == 12000 and (table["u"] < 0.5).sum() >= 3 * (table["u"] >= 0.5).sum()

    drawing, wanted = (
        sight.blurred(sight.resized(sight.roots(path), (400, 400)), 10)[..., 0]
        for path in (dotwork.out / f"{recipe}.png", flat)
    )
    assert np.abs((drawing - wanted)[20:-20, 20:-20].mean(axis=0)).max() < 1


def test_detail_keeps_the_smallest_dot(dotwork):
    detail = dotwork.picture("half.png", [[1, 0]])
    diameters = 2 * dotwork.points("mono", detail=detail, diameter="1mm", smallest="0.9mm", **PAGE)["radius"]
    assert 0.9 <= diameters.min() < 0.92 and diameters.max() > 1.1


def test_detail_sizes_the_tiles_of_a_mosaic(dotwork):
    flat, detail = (
        dotwork.picture("flat.png", np.full((8, 8), 0.6)),
        dotwork.picture("half.png", [[1] * 9 + [0] * 9]),
    )
    assert (
        dotwork.points("cells", image=flat, detail=detail, look="mosaic", points=600)["u"] < 0.5
    ).mean() > 0.75


@pytest.mark.parametrize("recipe", ["plotter", "line"])
def test_one_pen_says_that_detail_cannot_apply(dotwork, recipe):
    done = dotwork.run(recipe, detail=dotwork.picture("half.png", [[1, 0]]), pen="2mm", formats="csv")
    assert "cannot apply with one pen size" in done.stderr


def test_more_dot_gain_takes_less_ink(dotwork):
    """Light to the power 1 / n is what averages."""
    flat = dotwork.picture("flat.png", [[0.6]])
    for gain in 1, 3:
        dotwork.run(
            "mono", image=flat, ink="#000000", points=900, formats="png", **PAGE, **{"dot-gain": gain}
        )
        assert (pixels(dotwork.out / "mono.png") > 0.5).mean() == pytest.approx(
            0.3185 ** (1 / gain), abs=0.02
        )


def test_a_map_that_cannot_be_read_is_named(dotwork):
    assert "gone.png" in dotwork.run("mono", mask="gone.png", status=2).stderr
    assert "notes.txt" in dotwork.run("mono", dodge=dotwork.write("notes.txt", "words"), status=1).stderr
