"""Footage as cameras, browsers and editors write it, and films that go wrong on the way."""

import os
import re
import shutil
import signal
import subprocess
import time

import numpy as np
import pytest
from helpers import PROGRAM, SAMPLES, pixels
from PIL import Image
from videos import BEEP, COUNTER, SMALL, beep_time, counter, ffmpeg, frames_taken, probe

pytestmark = pytest.mark.usefixtures("each_ffmpeg")


def test_a_change_of_frame_size_loses_no_frame(dotwork):
    counter(dotwork, "a.webm", "-t", 0.5, "-c:v", "libvpx")
    counter(dotwork, "b.webm", "-ss", 0.5, "-t", 0.5, "-c:v", "libvpx", "-s", "320x180")
    dotwork.write("list", "file a.webm\nfile b.webm\n")
    ffmpeg(dotwork, "-f", "concat", "-i", "list", "-c", "copy", "both.webm")
    assert frames_taken(dotwork, "both.webm") == list(range(20))


def half_transparent(dotwork):
    """Two black frames, clear on the left and then on the right."""
    frames = np.zeros((2, 32, 64, 4))
    frames[0, :, 32:, 3] = frames[1, :, :32, 3] = 1
    return [dotwork.picture(f"f{number}.png", frame) for number, frame in enumerate(frames)]


def assert_half_bare(dotwork, name):
    table = dotwork.points("animation", frames=name, points=200, motion="glide")
    assert table["frame"].max() == 1
    assert table["u"][table["frame"] == 0].min() > 0.48 and table["u"][table["frame"] == 1].max() < 0.52


@pytest.mark.parametrize(
    "name, words",
    [
        ("a.webm", ["-c:v", "libvpx", "-auto-alt-ref", 0]),
        ("a.webm", ["-c:v", "libvpx-vp9"]),
        ("a.mov", ["-c:v", "prores_ks", "-profile:v", 4444]),
        ("a.mkv", ["-c:v", "ffv1", "-pix_fmt", "yuva444p", "-color_primaries", "bt2020"]),
    ],
)
def test_transparent_footage_is_bare_paper(dotwork, name, words):
    half_transparent(dotwork)
    ffmpeg(dotwork, "-i", "f%d.png", *words, name)
    assert_half_bare(dotwork, name)


def test_an_animated_avif_gives_every_frame(dotwork):
    pictures = [Image.fromarray(np.tile(np.arange(160) // 4 != n, (90, 1))).convert("RGB") for n in range(3)]
    pictures[0].save(dotwork.folder / "a.avif", save_all=True, append_images=pictures[1:], duration=100)
    assert frames_taken(dotwork, "a.avif") == [0, 1, 2]
    assert "only the first" in dotwork.run("mono", image="a.avif", points=9, formats="csv").stderr

    first, second = map(Image.open, half_transparent(dotwork))
    first.save(dotwork.folder / "b.avif", save_all=True, append_images=[second], duration=100)
    assert_half_bare(dotwork, "b.avif")


@pytest.mark.parametrize(
    "name, words",
    [
        ("a.MTS", ["-g", 15]),
        ("a.ts", ["-g", 15]),
        (
            "a.mpg",
            ["-c:v", "mpeg2video", "-b:v", "2M", "-minrate", "2M", "-maxrate", "2M", "-bufsize", "200k"],
        ),
        ("a.mxf", ["-q:v", 2]),
    ],
)
def test_camera_and_broadcast_files_are_read_from_any_place(dotwork, name, words):
    counter(dotwork, name, *words, rate=25, seconds=1.6)
    assert frames_taken(dotwork, name) == list(range(40))
    assert frames_taken(dotwork, name, start=1.4) == list(range(35, 40))


@pytest.mark.parametrize("start", [0, 1.1])
def test_late_sound_in_a_transport_stream_stays_late(dotwork, start):
    pictures = ["-f", "lavfi", "-i", COUNTER.format(rate=25, seconds=2)]
    ffmpeg(dotwork, *pictures, "-itsoffset", 0.3, "-f", "lavfi", "-i", BEEP, "-pix_fmt", "yuv420p", "a.ts")
    dotwork("a.ts", *SMALL, "--fps", 2, "--start", start)
    assert beep_time(dotwork.out / "a.mp4") == pytest.approx(1.3 - start, abs=0.02)


@pytest.mark.parametrize("name, codec", [("a.MTS", "libx264"), ("a.mxf", "mpeg2video")])
def test_interlaced_edges_are_not_doubled(dotwork, name, codec):
    bar = "color=white:160x96:r=50:d=0.2,format=gray,geq=lum='255*(1-eq(floor(X/16),N))',interlace=lowpass=0"
    words = ["-flags", "+ildct+ilme", "-top", 1, "-c:v", codec, "-q:v", 2, "-pix_fmt", "yuv420p"]
    ffmpeg(dotwork, "-f", "lavfi", "-i", bar, *words, name)
    table = dotwork.points("animation", frames=name, points=300, motion="glide")
    assert table["frame"].max() == 4
    assert np.mean(np.floor(10 * table["u"]) == 2 * table["frame"]) > 0.95


@pytest.mark.parametrize(
    "words, warning",
    [
        (["-color_trc", "log100"], "'log100' is not applied"),
        (["-metadata:s:v", "stereo_mode=left_right"], "stereo"),
    ],
)
def test_a_flag_that_is_not_obeyed_is_named(dotwork, words, warning):
    counter(dotwork, "a.mkv", *words, seconds=0.1)
    assert warning in dotwork("a.mkv", *SMALL, "--formats", "csv").stderr


def test_sound_of_many_channels_is_mixed_down(dotwork):
    counter(dotwork, "mute.mp4")
    sound = "aevalsrc='0|0|0|0|0|0|0|0|0|between(t,1,1.2)*sin(3000*t)':d=2:s=48000"
    ffmpeg(
        dotwork, "-i", "mute.mp4", "-f", "lavfi", "-i", sound, "-c:v", "copy", "-c:a", "pcm_s16le", "a.mkv"
    )
    dotwork("a.mkv", *SMALL, "--fps", 2, "--formats", "mp4,webm")
    for path in dotwork.out / "a.mp4", dotwork.out / "a.webm":
        assert probe(path)["audio"]["channels"] == 2 and beep_time(path) == pytest.approx(1, abs=0.02)


def path_with_ffmpeg(dotwork, case):
    """With a stand-in that runs the real one, but for a `case` of its words."""
    script = f'#!/bin/sh\ncase "$*" in {case};; esac\nexec "{shutil.which("ffmpeg")}" "$@"\n'
    dotwork.write("ffmpeg", script).chmod(0o755)
    return {**os.environ, "PATH": f"{dotwork.folder}:{os.environ['PATH']}"}


def test_a_missing_encoder_is_found_before_solving(dotwork):
    counter(dotwork, "a.mp4", seconds=0.2)
    path = path_with_ffmpeg(dotwork, "*libx264*) echo \"Unknown encoder 'libx264'\" >&2; exit 1")
    done = dotwork("a.mp4", *SMALL, env=path, status=1)
    assert "needs an ffmpeg that has libx264" in done.stderr and not dotwork.out.exists()
    dotwork("a.mp4", *SMALL, "--formats", "webm", env=path)


@pytest.mark.parametrize("status", [1, 0])
def test_a_failing_ffmpeg_spares_the_old_film_though_sigchld_is_ignored(dotwork, status):
    def ignore():
        signal.signal(signal.SIGCHLD, signal.SIG_IGN)

    counter(dotwork, "a.mp4", seconds=0.2)
    dotwork("a.mp4", *SMALL, preexec_fn=ignore)
    good = (dotwork.out / "a.mp4").read_bytes()
    path = path_with_ffmpeg(dotwork, f"*.part) cat >/dev/null; exit {status}")
    assert "ffmpeg" in dotwork("a.mp4", *SMALL, env=path, preexec_fn=ignore, status=1).stderr
    assert (dotwork.out / "a.mp4").read_bytes() == good


def test_a_stopped_film_outlasts_a_trial_under_its_name(dotwork):
    words = ["run", "animation", "--frames", SAMPLES / "orbit", "--points", 300, "--motion", "glide"]
    words += ["--quality", "draft", "--formats", "png", "--dpi", 100]
    dotwork(*words, "--out", "whole")
    with subprocess.Popen([PROGRAM, *map(str, words)], cwd=dotwork.folder) as running:
        while running.poll() is None and not (dotwork.out / "animation-0004.png").exists():
            time.sleep(0.001)
        running.kill()

    assert "is kept" in dotwork(*words, "--start", 2, "--end", 2.2).stdout
    assert re.search("resumed after 48", dotwork(*words).stdout)
    for name in "animation-0000.png", "animation-0047.png":
        assert (pixels(dotwork.out / name) == pixels(dotwork.folder / "whole" / name)).all()
    assert not list(dotwork.out.glob(".*-work*"))


def test_of_many_stopped_jobs_the_one_with_least_work_gives_way(dotwork):
    for number in range(1, 9):
        folder = dotwork.out / (".animation-work" + f"-{number}" * (number > 1))
        folder.mkdir(parents=True)
        for name in ["key", "frame-0"] + ["frame-1"] * (number != 5):
            (folder / name).write_bytes(bytes(8))
    dotwork.points("animation", end=0.2, points=20)
    assert len(list(dotwork.out.glob(".*-work*/frame-1"))) == len(list(dotwork.out.glob(".*-work*"))) == 7
