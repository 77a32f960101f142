"""Dots that travel with the picture."""

import numpy as np
import pytest
from clips import photograph, pixel_places, steps_of
from helpers import EXTRAS, SAMPLES, judge, needs_extras, read_csv, tool
from PIL import Image, ImageDraw, ImageFont
from scipy import ndimage

# These measure quality, at length. Shorter tests take the same code through the sanitizers.

WIDTH, HEIGHT, POINTS = 300, 200, 5000
SPACING = (WIDTH * HEIGHT / POINTS) ** 0.5
PLACES = pixel_places(WIDTH, HEIGHT)
# What moves the corners by 5 spacings.
STRETCH = 5 * SPACING / np.hypot(WIDTH / 2, HEIGHT / 2)
CAT, CUP = (photograph(SAMPLES / name) for name in ("chelsea.png", "coffee.png"))


def follow(dotwork, pictures, *words, **params):
    for number, picture in enumerate(pictures):
        dotwork.picture(f"frames/{number}.png", np.clip(picture, 0, 1))
    params = {"points": POINTS, "quality": "normal", "motion": "follow", **params}
    return steps_of(dotwork.points("animation", *words, frames="frames", **params), WIDTH, HEIGHT)


@pytest.mark.parametrize(
    "factor, shift",
    [
        (1, 5 * SPACING * np.exp(2j)),
        (1, 0.4 * SPACING),
        (np.exp(1j * STRETCH), 0),
        (1 + STRETCH, 0),
        (1 - STRETCH, 0),
    ],
    ids=["pan", "slow pan", "turn", "zoom in", "zoom out"],
)
def test_dots_go_where_the_camera_takes_them(dotwork, factor, shift):
    steps = follow(dotwork, [CUP((PLACES - frame * shift) / factor**frame) for frame in range(3)])
    for before, after, kept in steps[:-1]:
        assert np.median(abs(after - (factor * before + shift))) < 0.15 * SPACING and kept > 0.7


@pytest.mark.parametrize("word, step", [("MOTION", 5), ("title", -3 + 2j)])
def test_a_sliding_word_keeps_its_dots(dotwork, word, step):
    for number in range(16):
        frame, at = Image.new("L", (640, 360), 255), 100 + 110j + number * step
        ImageDraw.Draw(frame).text((at.real, at.imag), word, 64, ImageFont.load_default(110))
        dotwork.picture(f"frames/{number}.png", np.asarray(frame) / 255)
    table = dotwork.points("animation", frames="frames", points=2000)
    first, last = (table["id"][table["frame"] == number] for number in (0, 15))
    assert np.isin(first, last).mean() > 0.9


@pytest.mark.parametrize("shape", ["textured", "flat"])
def test_a_shape_takes_its_dots_and_leaves_the_others(dotwork, shape):
    velocity, radius = 2.5 * SPACING * np.exp(0.3j), 40
    centres = [-40 + frame * velocity for frame in range(4)]
    ground, pictures = 0.45 + 0.5 * CAT(1.4 * PLACES), []
    for centre in centres:
        inside = np.clip(radius - abs(PLACES - centre), 0, 1)
        pictures.append(
            ground + inside * ((0.6 * CUP(2 * (PLACES - centre)) if shape == "textured" else 0.2) - ground)
        )

    for centre, (before, after, _) in zip(centres[:-1], follow(dotwork, pictures), strict=False):
        is_on = abs(before - centre) < radius - SPACING
        is_clear = np.minimum(abs(before - centre), abs(before - centre - velocity)) > radius + 3 * SPACING
        assert is_on.sum() > 400 and np.median(abs(after - before - velocity)[is_on]) < 0.15 * SPACING
        assert (abs(after - before)[is_clear] > 0.1 * SPACING).mean() < 0.02


def test_noise_moves_nothing(dotwork):
    noise = np.random.default_rng(1).normal(0, 3 / 255, (6, HEIGHT, WIDTH))
    for before, after, kept in follow(dotwork, CUP(PLACES) + noise)[:-1]:
        assert (
            kept > 0.998
            and (after == before).mean() > 0.97
            and (abs(after - before) > 0.1 * SPACING).mean() < 0.005
        )


def test_a_cut_starts_afresh_and_keep_is_an_upper_limit(dotwork):
    steps = follow(dotwork, [CUP(PLACES), CUP(PLACES), CAT(PLACES), CAT(PLACES)], points=1500, keep="60%")
    assert [kept for _, _, kept in steps[:-1]] == pytest.approx([0.6, 0, 0.6], abs=0.01)
    assert (steps[2][0] == steps[2][1]).all()


def test_a_loops_join_is_a_step_like_any_other(dotwork):
    offsets = [12 * np.exp(2j * np.pi * frame / 10) for frame in range(10)]
    steps = follow(
        dotwork, [CUP(PLACES - offset) for offset in offsets], "--loop", points=2500, quality="draft"
    )
    moves = np.roll(offsets, -1) - offsets
    errors = [
        np.quantile(abs(after - before - move), 0.8)
        for (before, after, _), move in zip(steps, moves, strict=True)
    ]
    assert max(errors) < 0.15 * SPACING * 2**0.5
    assert steps[-1][2] > 0.9 and min(kept for _, _, kept in steps) > 0.7

    counts = np.bincount(read_csv(dotwork.out / "animation.csv")["frame"].astype(int))
    assert counts.min() > 0.9 * counts.max()


def test_threads_change_no_byte(dotwork):
    pictures = [np.dstack([CUP(PLACES - 4 * frame), CAT(PLACES), CAT(PLACES)]) for frame in range(3)]
    made = []
    for threads in 1, 3:
        follow(dotwork, pictures, points=800, inks="process", threads=threads, quality="draft")
        made.append((dotwork.out / "animation.csv").read_bytes())
    assert made[0] == made[1]


def fine_against_alone(dotwork, picture, frame, count):
    page = {"formats": "png", "margin": 0, "width": "160mm", "dpi": 250, "quality": "normal"}
    dotwork.run("restyle", "--set", f"read.frame={frame}", csv="output/animation.csv", **page)
    dotwork.run("mono", image=picture, points=count, **page)
    late, alone = (
        judge("detail", dotwork.out / f"{name}.png", picture, "--points", count)["fine"]
        for name in ("restyle", "mono")
    )
    return late / alone


@needs_extras
def test_a_late_frame_is_as_fine_as_a_still(dotwork):
    follow(dotwork, [CUP((PLACES - 5 * frame) / (1.01 * np.exp(0.01j)) ** frame) for frame in range(16)])
    assert fine_against_alone(dotwork, dotwork.folder / "frames/15.png", 15, POINTS) < 1.15


@needs_extras
def test_a_tripod_shot_holds_still(dotwork):
    clip = EXTRAS / "test-files/video/bottle-detection.mp4"
    (dotwork.folder / "frames").mkdir()
    tool("ffmpeg", "-ss", 1, "-i", clip, "-vf", "fps=12", "-frames:v", 18, dotwork.folder / "frames/%02d.png")
    paths = sorted((dotwork.folder / "frames").iterdir())
    greys = [np.asarray(Image.open(path).convert("L"), float) for path in paths]
    height, width = greys[0].shape

    shares = []
    table = dotwork.points("animation", frames="frames", motion="follow", quality="normal")
    for (before, after, kept), earlier, later in zip(
        steps_of(table, width, height), greys, greys[1:], strict=False
    ):
        is_still = ~ndimage.binary_dilation(
            abs(ndimage.gaussian_filter(later - earlier, 1.5)) > 4, iterations=8
        )
        is_still = is_still[(before.imag + height / 2).astype(int), (before.real + width / 2).astype(int)]
        shares.append((abs(after - before)[is_still] > 0.1 * (width * height / 20000) ** 0.5).mean())
        assert kept > 0.97
    assert np.mean(shares) < 0.03
    assert fine_against_alone(dotwork, paths[-1], 17, (table["frame"] == 17).sum()) < 1.15
