"""Dots whose size follows the tone."""

import numpy as np
import pytest
import sight
from helpers import EXTRAS, judge, needs_extras, pixels, unsanitized
from PIL import Image
from scipy import ndimage, spatial
from test_polish import CAMERA, COFFEE, SMALL, drawn


def ramp(dotwork):
    return dotwork.picture("ramp.png", np.tile(np.linspace(0.2, 0.95, 256), (256, 1)))


def test_sizes_keep_their_limits_and_show_more(dotwork):
    table, fixed = drawn(dotwork, "cmyk", image=COFFEE)
    sized, free = drawn(dotwork, "cmyk", image=COFFEE, sizes="80%,110%")
    scales = sized["radius"] / table["radius"]
    assert (scales.min(), scales.max()) == pytest.approx((0.8, 1.1), abs=0.005)
    assert free["fine"] < 0.9 * fixed["fine"] and free["error"] < fixed["error"]

    usual = 2 * table["radius"][0]
    limited = dotwork.points("cmyk", image=COFFEE, sizes="50%,140%", smallest=f"{0.8 * usual:.3f}mm", **SMALL)
    assert 2 * limited["radius"].min() == pytest.approx(0.805 * usual, rel=0.008)


def test_dots_too_small_to_print_are_refused_with_a_count_that_works(dotwork):
    error = dotwork.run("mono", smallest="1mm", status=2, **SMALL).stderr
    most = int(error.split("at most ")[1].split()[0])
    table = dotwork.points("mono", smallest="1mm", **{**SMALL, "points": most})
    assert table["radius"] == pytest.approx(0.5, rel=0.002)


def test_automatic_sizes_halve_the_noise_with_the_same_count(dotwork):
    for recipe, image in ("cmyk", COFFEE), ("mono", CAMERA):
        (equal, before), (sized, after) = (
            drawn(dotwork, recipe, image=image, dpi=600, sizes=sizes) for sizes in ("none", "auto")
        )
        assert len(sized["u"]) == len(equal["u"]) and after["fine"] < 0.5 * before["fine"]
        scales = sized["radius"] / equal["radius"][0]
        assert 0.37 < scales.min() < 0.6 and 1.2 < scales.max() < 2.3


@pytest.mark.parametrize("strength", [0, 0.5, 1])
def test_a_dots_area_goes_as_that_power_of_the_load(dotwork, strength):
    """Under the naive separation the load is 1 less the grey."""
    words = "--set", f"polish.size_strength={strength}"
    table = dotwork.points("mono", *words, image=ramp(dotwork), separation="naive", sizes="10%,300%", **SMALL)
    loads, areas = 0.8 - 0.75 * table["u"], np.pi * table["radius"] ** 2
    assert np.polyfit(np.log(loads), np.log(areas), 1)[0] == pytest.approx(strength, abs=0.02)
    ink = np.histogram(table["u"], 4, (0, 1), weights=areas)[0] / (60 * 15)
    assert ink == pytest.approx(0.8 - 0.75 * (np.arange(4) + 0.5) / 4, rel=0.04)


def test_a_pale_ink_has_larger_dots(dotwork):
    image = dotwork.picture("flat.png", [[(0.6, 0.6, 0.3)]])
    table = dotwork.points(
        "cmyk", image=image, inks="yellow,black", sizes="10%,300%", polish="false", **SMALL
    )
    yellow, black = (np.median(table["radius"][table["ink"] == ink]) for ink in ("yellow", "black"))
    assert yellow > 1.4 * black


def test_a_ramp_has_no_steps(dotwork):
    """With limits that bite at both ends."""
    image = ramp(dotwork)
    params = {**SMALL, "points": 12000, "dpi": 600, "quality": "normal", "formats": "png,csv"}
    table = dotwork.points("mono", image=image, sizes="70%,120%", **params)
    drawing, wanted = (
        sight.blurred(sight.resized(sight.roots(path), (440, 440)), 4)[..., 0]
        for path in (dotwork.out / "mono.png", image)
    )
    errors = (drawing - wanted)[12:-12, 12:-12].mean(axis=0)
    assert np.ptp(errors) < 1
    sizes = ndimage.mean(table["radius"], (table["u"] * 25).astype(int), range(25))
    assert np.abs(np.diff(sizes)).max() < 0.15 * np.ptp(sizes)


def test_the_diameter_is_the_usual_one(dotwork):
    equal, sized = (
        dotwork.points("mono", diameter="1mm", width="60mm", sizes=sizes) for sizes in ("none", "60%,120%")
    )
    assert len(sized["u"]) == len(equal["u"])
    assert (sized["radius"].min(), sized["radius"].max()) == pytest.approx((0.3, 0.6), abs=0.003)


def test_the_gap_holds_and_no_dot_is_lost(dotwork):
    table = dotwork.points("cmyk", sizes="auto", gap="0.2mm", **SMALL)
    places = np.c_[table["x"], table["y"]]
    first, second = spatial.cKDTree(places).query_pairs(3, output_type="ndarray").T
    gaps = np.hypot(*(places[first] - places[second]).T) - table["radius"][first] - table["radius"][second]
    assert gaps.min() >= 0.2 and len(places) > 0.99 * 4000 and np.ptp(table["radius"]) > 0.1


def test_the_ink_limit_holds(dotwork):
    image = dotwork.picture(
        "darks.png", np.kron([[(0.1, 0, 0), (0, 0, 0.15), (0, 0.05, 0)]], np.ones((40, 40, 1)))
    )

    def most_ink(limit):
        words = "--set", f"separate.ink_limit={limit}", "--set", "press.label=false"
        dotwork.run("cmyk", *words, image=image, sizes="auto", formats="plate-png", quality="normal", **SMALL)
        total = sum(1 - pixels(path)[..., 0] for path in dotwork.out.glob("*-plate-*.png"))
        return max(third[40:-40, 40:-40].mean() for third in np.array_split(total, 3, axis=1))

    assert most_ink("120%") < 1.22 and most_ink("300%") > 1.4


@pytest.mark.parametrize("mark", ["dash", "square"])
def test_other_marks_vary_and_keep_the_tone(dotwork, mark):
    image = ramp(dotwork)
    table, likeness = drawn(dotwork, "mono", image=image, mark=mark, sizes="auto")
    dark, light = (np.median(table["radius"][part]) for part in (table["u"] < 0.2, table["u"] > 0.8))
    assert dark > 1.5 * light and likeness["tone"] < 1.5


@pytest.mark.parametrize("mark, widest", [("circle", 1), ("spiral", 3.3)])
def test_a_pens_dots_vary_within_what_it_fills(dotwork, mark, widest):
    params = {"image": ramp(dotwork), "pen": "0.5mm", "width": "80mm", "gamma": 1, "margin": 0}
    diameters = 2 * dotwork.points("plotter", mark=mark, sizes="auto", **params)["radius"]
    assert 0.5 <= diameters.min() < 0.7 * diameters.max() and diameters.max() <= widest


def test_a_tap_says_that_it_cannot_vary(dotwork):
    assert "--mark spiral" in dotwork.run("plotter", sizes="auto", pen="3mm", formats="csv").stderr


@needs_extras
@unsanitized
@pytest.mark.parametrize(
    "recipe, sizes, error, fine",
    [("cmyk", "none", 1.05, 1.41), ("cmyk", "auto", 0.75, 0.55), ("mono", "auto", 0.22, 0.32)],
)
def test_the_judges_means_over_six_photographs(dotwork, recipe, sizes, error, fine):
    scores = []
    for path in (EXTRAS / "test-files/photos").glob("*.png"):
        image = dotwork.folder / "photo.png"
        Image.open(path).convert("L" if recipe == "mono" else "RGB").save(image)
        dotwork.run(
            recipe, image=image, sizes=sizes, points=30000, margin=0, dpi=500, formats="png", quality="normal"
        )
        score = judge("detail", dotwork.out / f"{recipe}.png", image, "--points", 30000)
        scores.append((score["error"], score["fine"]))
    assert len(scores) == 6 and (np.mean(scores, axis=0) <= (error, fine)).all()
