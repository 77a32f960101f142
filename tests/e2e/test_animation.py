"""Animations."""

import subprocess
import time

import numpy as np
import pytest
from helpers import (
    PROGRAM,
    SAMPLES,
    difference,
    pixels,
    rasterise,
    read_csv,
    scores,
    tool,
    under,
    unsanitized,
)
from PIL import Image, ImageSequence

Y, X = np.mgrid[-1:1:160j, -1:1:160j]


def turned(degrees):
    along, across = (f((X + 1j * Y) * np.exp(1j * np.radians(degrees))) for f in (np.real, np.imag))
    return (abs(along) < 0.85) & (abs(across) < 0.2) | (abs(along - 0.6) < 0.2) & (abs(across) < 0.45)


def clip(dotwork, pictures, *words, **params):
    """Each frame's points, as {id: (u, v, group, radius)}."""
    for number, picture in enumerate(pictures):
        dotwork.picture(f"frames/f{number}.png", picture)
    table = dotwork.points("animation", *words, frames="frames", **params)
    rows = np.c_[table["uv"], table["group"], table["radius"]]
    frames = [
        dict(zip(table["id"][table["frame"] == f], rows[table["frame"] == f], strict=True))
        for f in range(len(pictures))
    ]
    assert sum(map(len, frames)) == len(rows)
    return frames


def places(frame):
    return np.array(list(frame.values()))[:, :2]


def moves(before, after):
    return np.array([np.hypot(*(after[i] - before[i])[:2]) for i in before.keys() & after.keys()])


def spinning(count, step=20):
    """A shape with the same amount of ink in every frame."""
    shapes = [turned(step * frame).ravel() for frame in range(count)]
    return [~(shape & (np.cumsum(shape) <= min(map(np.sum, shapes)))).reshape(X.shape) for shape in shapes]


@pytest.mark.parametrize("loop", [False, True])
def test_the_papers_case_shares_exactly(dotwork, loop):
    frames = clip(dotwork, spinning(18, 5), motion="fixed", points=1000, loop=loop)
    for number, frame in enumerate(frames):
        assert sorted(frame) == sorted((250 * number + i) % (4500 if loop else 5250) for i in range(1000))
        if number or loop:
            assert list(moves(frames[number - 1], frame)) == [0] * 750


def test_gliding_leaves_no_ghosts(dotwork):
    pictures = spinning(6)
    frames = clip(dotwork, pictures, points=1500, separation="naive", quality="normal", motion="glide")
    losses = []
    for number in range(1, 6):
        assert under(pictures[number], places(frames[number])).mean() <= 0.005
        assert len(moves(frames[number - 1], frames[number])) == 1125
    for number in 2, 5:
        picture = f"frames/f{number}.png"
        dotwork.points("mono", image=picture, points=1500, separation="naive", quality="normal")
        alone = scores(dotwork, "output/mono.csv", "--grey", picture)["all"]["grain"]
        losses.append(
            scores(dotwork, "output/animation.csv", "--grey", picture, "--frame", number)["all"]["grain"]
            - alone
        )
    assert np.mean(losses) < 1.5


def test_a_long_glide_leaves_no_cracks(dotwork):
    last, words = SAMPLES / "orbit/47.png", ["--separation", "naive", "--formats", "csv", "--points", 20000]
    dotwork("run", "animation", *words, "--motion", "glide")
    dotwork("run", "mono", "--image", last, *words)
    alone = scores(dotwork, "output/mono.csv", "--grey", last)["all"]
    after = scores(dotwork, "output/animation.csv", "--grey", last, "--frame", 47)["all"]
    assert after["grain"] < alone["grain"] + 0.8 and after["spacing"] > alone["spacing"] - 0.03


@pytest.mark.parametrize("motion", ["glide", "follow"])
def test_dots_stand_still_where_the_picture_does(dotwork, motion):
    noise = np.random.default_rng(0).normal(0, 0.004, (6, *X.shape))
    pictures = [
        np.where(np.hypot(X + 0.6, Y + 0.5 - 0.15 * f) < 0.2, 0.1, 0.7 + 0.1 * X) + noise[f] for f in range(6)
    ]
    frames = clip(dotwork, pictures, points=2000, motion=motion)
    for before, after in zip(frames, frames[1:], strict=False):
        assert moves({i: p for i, p in before.items() if p[0] > 0.5}, after).mean() * np.sqrt(2000) < 0.05


@pytest.mark.parametrize("motion", ["glide", "fixed", "follow"])
def test_keeping_everything_of_a_still_changes_nothing(dotwork, motion):
    frames = clip(
        dotwork,
        [pixels(SAMPLES / "astronaut.png")[::8, ::8]] * 4,
        points=600,
        keep="100%",
        inks="process",
        motion=motion,
    )
    assert all(list(moves(frames[0], frame)) == [0] * 600 for frame in frames)
    assert {row[2] for row in frames[3].values()} == {0, 1, 2, 3}


@pytest.mark.parametrize("motion", ["glide", "fixed", "follow"])
def test_a_fade_changes_the_count_not_the_size(dotwork, motion):
    levels = [0, 0.1, 0.2, 0.4, 0.3, 0, 0.2, 0.2, 0.21, 0.2, 0.1]
    frames = clip(
        dotwork,
        [np.full((8, 8), 1 - level) for level in levels],
        points=400,
        separation="naive",
        motion=motion,
    )
    stored = 1 - np.round(255 * (1 - np.array(levels))) / 255
    # Under a still camera, `follow` lets a count be 1.2% out, so that a flickering lamp moves no dot.
    slack = 0.012 if motion == "follow" else 0
    assert list(map(len, frames)) == pytest.approx(1000 * stored, abs=1, rel=slack)
    assert len({row[3] for frame in frames for row in frame.values()}) == 1


@pytest.mark.parametrize("motion", ["glide", "follow"])
def test_a_cut_is_clean(dotwork, motion):
    first, second = (pixels(SAMPLES / name)[::4, ::4, 1] for name in ("camera.png", "astronaut.png"))
    clip(dotwork, [first, first, second], motion=motion, points=2000, separation="naive", quality="normal")
    dotwork.points("mono", image="frames/f2.png", points=2000, separation="naive", quality="normal")
    alone = scores(dotwork, "output/mono.csv", "--grey", "frames/f2.png")["all"]
    after = scores(dotwork, "output/animation.csv", "--grey", "frames/f2.png", "--frame", 2)["all"]
    assert after["grain"] < alone["grain"] + 1 and after["mottle"] < -30


def test_a_gliding_loop_runs_into_its_start(dotwork):
    frames = clip(dotwork, spinning(18), "--loop", points=600, motion="glide")
    assert len(moves(frames[-1], frames[0])) == 450
    assert np.median(moves(frames[-1], frames[0])) < 0.02


def test_dots_grow_in_and_shrink_out(dotwork):
    before, frame, after = clip(dotwork, [np.full((8, 8), 0.7)] * 5, points=200, grow=0.5, keep="75%")[1:4]
    full = max(row[3] for row in frame.values())
    for number, row in frame.items():
        assert row[3] / full == pytest.approx(1 if number in before and number in after else 0.5, abs=0.01)


def test_every_format_shows_the_frames(dotwork):
    formats = "png,svg-frames,pdf-frames,gif,svg,pdf"
    dotwork.run(
        "animation",
        frames=SAMPLES / "orbit/?0.png",
        inks="process",
        points=500,
        dpi=60,
        fps=10,
        formats=formats,
    )
    pngs = sorted(dotwork.out.glob("animation-*.png"))
    gif = Image.open(dotwork.out / "animation.gif")
    assert len(pngs) == gif.n_frames == 5 and gif.info["loop"] == 0 and gif.info["duration"] == 100
    for png, frame in zip(pngs, ImageSequence.Iterator(gif), strict=True):
        assert difference(pixels(png), np.asarray(frame.convert("RGB")) / 255) < 0.003
    for name in "animation-0000.svg", "animation-0000.pdf", "animation.svg", "animation.pdf":
        assert difference(pixels(pngs[0]), rasterise(dotwork.out / name, pngs[0])) < 0.006
    assert "Pages:           5" in tool("pdfinfo", dotwork.out / "animation.pdf")


@pytest.mark.parametrize("pattern", ["in", "in/*.*g", "in/shot%02d.png", "in/shot%d.png"])
def test_frames_come_in_natural_order(dotwork, pattern):
    for number in 10, 2, 1:
        dotwork.picture(f"in/shot{number}.png", [[1 - number / 10]])
    dotwork.write("in/notes.txt", "not a frame")
    table = dotwork.points("animation", frames=pattern, points=100, separation="naive", motion="glide")
    assert list(np.bincount(table["frame"].astype(int))) == [10, 20, 100]


def test_bad_frames_are_named_first(dotwork):
    (dotwork.folder / "in").mkdir()
    assert "in has no pictures" in dotwork.run("animation", frames="in", status=2).stderr
    dotwork.picture("in/1.png", np.zeros((8, 8)))
    odd = dotwork.picture("in/2.png", np.zeros((8, 9)))
    assert "in/2.png is 9 x 8" in dotwork.run("animation", frames="in", points="50M", status=1).stderr
    odd.write_bytes(odd.read_bytes()[:45])
    assert (
        "in/2.png: the PNG is damaged" in dotwork.run("animation", frames="in", points="50M", status=1).stderr
    )


@pytest.mark.parametrize("motion", ["glide", "fixed", "follow"])
def test_a_killed_run_resumes_to_the_same_result(dotwork, motion):
    clip(dotwork, spinning(24), points=500, motion=motion)
    words = [
        "run",
        "animation",
        "--frames",
        "frames",
        "--points",
        "500",
        "--motion",
        motion,
        "--quality",
        "draft",
    ]
    words += ["--formats", "csv", "--out", "again"]
    with subprocess.Popen([PROGRAM, *words], cwd=dotwork.folder) as running:
        while running.poll() is None and not (dotwork.folder / "again/.animation-work/frame-7").exists():
            time.sleep(0.001)
        running.kill()
    assert "resumed after" in dotwork(*words).stdout
    assert (dotwork.folder / "again/animation.csv").read_bytes() == (
        dotwork.out / "animation.csv"
    ).read_bytes()
    assert not (dotwork.folder / "again/.animation-work").exists()


def test_drawn_frames_are_not_drawn_again_but_changed_ones_are(dotwork):
    clip(dotwork, spinning(4), points=100)
    obstacle = dotwork.out / "animation-0002.png"
    for points, redrawn in (100, False), (101, True):
        obstacle.unlink(missing_ok=True)
        obstacle.mkdir()
        dotwork.run("animation", frames="frames", points=100, formats="png", dpi=20, status=1)
        stamp = (dotwork.out / "animation-0000.png").stat().st_mtime_ns
        obstacle.rmdir()
        done = dotwork.run(
            "animation", frames="frames", points=points, formats="png,csv" if redrawn else "png", dpi=20
        )
        assert (
            ((dotwork.out / "animation-0000.png").stat().st_mtime_ns != stamp)
            == redrawn
            == ("resumed" not in done.stdout)
        )
    assert len(read_csv(dotwork.out / "animation.csv")["u"]) == pytest.approx(404, abs=3)


@unsanitized
def test_memory_does_not_grow_with_the_clip(dotwork):
    peaks = []
    for count in 20, 400:
        for number in range(count):
            dotwork.picture(f"long/{number}.png", np.full((8, 8), 0.5))
        words = [
            "run",
            "animation",
            "--frames",
            "long",
            "--points",
            3000,
            "--formats",
            "csv",
            "--quality",
            "draft",
        ]
        tool("time", "-f", "%M", "-o", "peak", PROGRAM, *words, cwd=dotwork.folder)
        peaks.append(int((dotwork.folder / "peak").read_text()))
    assert peaks[1] < 1.2 * peaks[0]
