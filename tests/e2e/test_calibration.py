"""The step chart, and simulated scans of it."""

import re
import runpy

import numpy as np
import pytest
from helpers import SAMPLES, pixels
from PIL import Image, ImageOps

SIMULATION = runpy.run_path(str(SAMPLES / "draw_scan.py"))
scan_of, encoded = SIMULATION["scan_of"], SIMULATION["encoded"]
PIXELS_A_MM = 400 / 25.4


def centres_of(table):
    return np.c_[table["x"], table["y"]] * PIXELS_A_MM


def scan(dotwork, diameter, scatter, **options):
    centres = centres_of(dotwork.points("chart"))
    return encoded(scan_of(centres, diameter * PIXELS_A_MM, scatter * PIXELS_A_MM, **options))


def calibrate(dotwork, picture):
    picture.save(dotwork.folder / "scan.png")
    said = dotwork.run("calibrate", scan="scan.png").stdout
    pen, gain, spread = re.search(r"--pen (\S+)mm --dot-gain (\S+)\n.*--dot-spread (\S+)mm", said).groups()
    return float(pen), float(gain), float(spread), re.search(r"#(\w{6})", said)[1]


@pytest.mark.parametrize("diameter, degrees", [(0.52, 1), (0.6, 93), (0.75, 200), (0.9, -40)])
def test_the_true_size_is_found_however_the_chart_lies(dotwork, diameter, degrees):
    picture = scan(dotwork, diameter, 0, degrees=degrees)
    under_a_dark_lid = ImageOps.expand(ImageOps.mirror(picture), 30, fill=20)
    for one in picture, under_a_dark_lid:
        pen, gain, spread, _ = calibrate(dotwork, one)
        assert pen == pytest.approx(diameter, rel=0.03) and spread == pytest.approx(pen - 0.6, abs=0.002)
        assert gain <= 1.1


def test_light_that_spreads_far_has_a_gain_of_two_and_the_ink_its_colour(dotwork):
    """That is Yule and Nielsen's own limit."""
    _, gain, _, colour = calibrate(dotwork, scan(dotwork, 0.6, 0.6, ink=(0.02, 0.2, 0.6)))
    assert gain == pytest.approx(2, abs=0.25)
    assert list(bytes.fromhex(colour)) == pytest.approx([39, 124, 203], abs=5)


def test_the_flags_make_a_simulated_press_print_true_greys(dotwork):
    spread, scatter = 0.12, 0.05
    _, gain, found, colour = calibrate(dotwork, scan(dotwork, 0.6 + spread, scatter))

    def error(grey, **flags):
        job = {
            "image": dotwork.picture("grey.png", [[grey]]),
            "diameter": "0.6mm",
            "width": "30mm",
            "margin": 0,
        }
        table = dotwork.points("mono", **job, **flags)
        diameter = (2 * table["radius"][0] + spread) * PIXELS_A_MM
        light = scan_of(centres_of(table), diameter, scatter * PIXELS_A_MM, degrees=0)[90:-90, 90:-90]
        return abs(np.asarray(encoded(np.full((2, 2), light.mean() / 0.85)))[0, 0] / 255 - grey)

    flags = {"dot-gain": gain, "dot-spread": f"{found}mm", "ink": f"#{colour}"}
    assert max(error(grey, **flags) for grey in (0.4, 0.6, 0.8)) < 0.02
    assert max(error(grey, **{"dot-gain": gain}) for grey in (0.4, 0.6, 0.8)) > 0.06


def test_a_plotted_chart_reads_as_its_pen(dotwork):
    dotwork.run("pen-chart", "--set", "plotter.dpi=300", pen="1mm")
    said = dotwork.run("calibrate", scan=dotwork.out / "pen-chart.png", diameter="1mm").stdout
    assert float(re.search(r"--pen (\S+)mm", said)[1]) == pytest.approx(1, abs=0.05)
    assert pixels(dotwork.out / "calibrate.png").shape == pixels(dotwork.out / "pen-chart.png").shape


def test_what_is_no_chart_or_too_coarse_is_refused(dotwork):
    whole = scan(dotwork, 0.6, 0)
    for picture, message in (
        (Image.open(SAMPLES / "camera.png"), "no step chart is found"),
        (Image.new("L", (1, 1), 255), "no step chart is found"),
        (whole.crop((0, 0, whole.width * 2 // 3, whole.height)), "no step chart is found"),
        (whole.reduce(2), "scan it at a higher resolution"),
    ):
        picture.save(dotwork.folder / "scan.png")
        assert message in dotwork.run("calibrate", scan="scan.png", status=2).stderr
