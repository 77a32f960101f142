"""Video in and out. ffmpeg makes the clips, and ffprobe and its decoders read the results."""

import os
import re
import shutil
import subprocess
import time

import numpy as np
import pytest
from helpers import PROGRAM, SAMPLES, pixels, read_csv, tool, unsanitized
from PIL import Image
from videos import BEEP, SMALL, beep_time, counter, decoded, ffmpeg, frames_taken, probe

pytestmark = pytest.mark.usefixtures("each_ffmpeg")


@pytest.mark.parametrize("name", ["a.mp4", "a.mov", "a.webm", "a.gif", "a.apng", "a.webp"])
def test_start_end_and_fps_choose_the_frames(dotwork, name):
    counter(
        dotwork,
        name,
        *(["-pix_fmt", "rgb24", "-lossless", "1"] if name[2:] in ("gif", "apng", "webp") else []),
    )
    assert frames_taken(dotwork, name) == list(range(40))
    assert frames_taken(dotwork, name, start=0.5, end="0:01.5", fps=10) == list(range(10, 30, 2))
    if name.endswith("mp4"):
        assert frames_taken(dotwork, name, start=1.8, end=99, fps=40) == [36, 36, 37, 37, 38, 38, 39, 39]
        assert "lasts only 2.00 s" in dotwork.run("animation", frames=name, start=3, status=2).stderr
        assert "must be after" in dotwork.run("animation", frames=name, start=1, end=1, status=2).stderr


def test_a_variable_rate_keeps_its_times(dotwork):
    counter(dotwork, "a.mp4", "-vf", "select='not(between(n,6,14))'", "-vsync", "vfr", seconds=1)
    expected = [*range(6), *[5] * 9, *range(15, 20)]
    assert frames_taken(dotwork, "a.mp4") == expected
    assert frames_taken(dotwork, "a.mp4", fps=20, start=0.5) == expected[10:]

    pictures = [Image.fromarray(np.tile(np.arange(160) // 4 != n, (90, 1))).convert("L") for n in range(3)]
    pictures[0].save(
        dotwork.folder / "a.gif", save_all=True, append_images=pictures[1:], duration=[100, 300, 100]
    )
    assert frames_taken(dotwork, "a.gif") == [0, 1, 1, 1, 2]


def test_fast_video_is_halved_and_pictures_can_be_cut_too(dotwork):
    assert frames_taken(dotwork, counter(dotwork, "a.mp4", rate=60, seconds=0.2)) == [0, 2, 4, 6, 8, 10]
    done = dotwork.run("animation", frames=SAMPLES / "orbit", start=1, end=1.5, points=20, formats="csv")
    assert "read 6 frames from" in done.stdout and "12.png on" in done.stdout


def test_a_phones_rotation_odd_sizes_and_wide_pixels(dotwork):
    counter(dotwork, "a.mp4", seconds=0.05)
    ffmpeg(dotwork, "-i", "a.mp4", "-c", "copy", "-metadata:s:v", "rotate=90", "turned.mov")
    table = dotwork.points("animation", frames="turned.mov", points=30)
    assert table["picture_aspect"][0] == pytest.approx(90 / 160) and table["v"].min() > 0.95

    counter(dotwork, "odd.webm", "-vf", "scale=101:57,setsar=2", "-pix_fmt", "yuv444p", seconds=0.05)
    assert "mp4: 98 x 28 pixels" in dotwork("odd.webm", *SMALL, "--pixels", 97).stdout
    assert (probe(dotwork.out / "odd.mp4")["video"]["width"]) == 98
    cropped = dotwork.points("animation", "--set", "frames.crop=0,0,40,50", frames="odd.webm", points=30)
    assert cropped["picture_aspect"][0] == pytest.approx(0.8)


SRGB = "setparams=color_primaries=bt709:color_trc=iec61966-2-1:colorspace=gbr:range=pc,"


@pytest.mark.parametrize(
    "conversion, limit",
    [
        ("zscale=m=bt709:r=tv", 0.025),
        ("zscale=m=smpte170m:r=pc", 0.025),
        ("zscale=p=smpte432:m=bt709:r=tv", 0.025),
        ("zscale=p=bt2020:t=arib-std-b67:m=bt2020nc:r=tv:npl=203", 0.05),
        ("zscale=p=bt2020:t=smpte2084:m=bt2020nc:r=tv:npl=203", 0.05),
    ],
)
def test_tagged_colour_comes_out_as_it_went_in(dotwork, conversion, limit):
    colour = np.array([0.75, 0.3, 0.2])
    dotwork.picture("flat.png", np.broadcast_to(colour, (32, 32, 3)))
    ffmpeg(
        dotwork,
        "-i",
        "flat.png",
        "-vf",
        f"format=gbrp,{SRGB}{conversion},format=yuv444p10le",
        "-c:v",
        "ffv1",
        "a.mkv",
    )
    loads = []
    for source in "a.mkv", "flat.png":
        table = dotwork.points("animation", frames=source, inks="ideal", points=2000, motion="glide")
        loads.append(np.bincount(table["group"].astype(int), np.pi * table["radius"] ** 2 / 160**2, 4))
    assert abs(loads[0] - loads[1]).max() < limit


def test_the_colours_that_go_out_are_tagged(dotwork):
    dotwork.picture("blank.png", np.ones((9, 16)))
    dotwork.run("animation", frames="blank.png", paper="#c04c33", pixels=64, formats="mp4,webm")
    for path in dotwork.out / "animation.mp4", dotwork.out / "animation.webm":
        shown = np.frombuffer(decoded(path, "-f", "rawvideo", "-pix_fmt", "rgb24"), np.uint8).reshape(-1, 3)
        assert abs(shown - np.array([0xC0, 0x4C, 0x33])).max() <= 3
        tags = [
            probe(path)["video"].get(f"color_{tag}") for tag in ("space", "primaries", "transfer", "range")
        ]
        assert tags == ["bt709", "bt709", "iec61966-2-1", "tv"]


def test_the_sound_is_kept_in_step_and_the_frames_are_the_pngs(dotwork):
    counter(dotwork, "a.mp4", sound=True)
    words = [
        "a.mp4",
        *SMALL,
        "--start",
        0.6,
        "--end",
        1.6,
        "--fps",
        10,
        "--formats",
        "mp4,webm,png",
        "--dpi",
        15.24,
    ]
    assert "96 x 54 pixels, 1.00 s, with sound" in dotwork(*words).stdout
    for path in dotwork.out / "a.mp4", dotwork.out / "a.webm":
        found = probe(path)
        assert int(found["video"]["nb_read_frames"]) == 10 and found["seconds"] == pytest.approx(1, abs=0.03)
        assert beep_time(path) == pytest.approx(0.4, abs=0.015)
        frames = np.frombuffer(decoded(path, "-f", "rawvideo", "-pix_fmt", "rgb24"), np.uint8).reshape(
            -1, 54, 96, 3
        )
        assert abs(frames[7] / 255 - pixels(dotwork.out / "a-0007.png")).mean() < 0.005

    dotwork(*words, "--out", "again", "--threads", 1)
    for name in "a.mp4", "a.webm":
        assert (dotwork.folder / "again" / name).read_bytes() == (dotwork.out / name).read_bytes()


def test_late_or_short_sound_is_filled_out(dotwork):
    counter(dotwork, "mute.mp4")
    ffmpeg(
        dotwork,
        "-i",
        "mute.mp4",
        "-itsoffset",
        0.3,
        "-f",
        "lavfi",
        "-t",
        1.3,
        "-i",
        BEEP,
        "-c:v",
        "copy",
        "a.mkv",
    )
    dotwork("a.mkv", "mute.mp4", *SMALL, "--fps", 2)
    assert beep_time(dotwork.out / "a.mp4") == pytest.approx(
        beep_time_in_source(dotwork.folder / "a.mkv"), abs=0.02
    )
    assert float(probe(dotwork.out / "a.mp4")["audio"]["duration"]) == pytest.approx(2, abs=0.03)
    assert "audio" not in probe(dotwork.out / "mute.mp4")


def beep_time_in_source(path):
    found = probe(path)
    return beep_time(path) + float(found["audio"]["start_time"]) - float(found["video"]["start_time"])


@pytest.mark.parametrize("name", ["-i.mp4", "concat:a|b.mp4", "http:clip", "%03d 'q' $(touch ran);é.mp4"])
def test_any_name_is_only_a_file(dotwork, name):
    shutil.move(dotwork.folder / counter(dotwork, "a.mp4", seconds=0.1, sound=True), dotwork.folder / name)
    dotwork("run", "animation", f"--frames={name}", *SMALL, "--formats", "mp4", "--out", "pipe:1")
    assert "audio" in probe(dotwork.folder / "pipe:1/animation.mp4") and not (dotwork.folder / "ran").exists()


def test_a_playlist_is_not_followed(dotwork):
    counter(dotwork, "real.mp4", seconds=0.1)
    dotwork.write("list.mp4", "ffconcat version 1.0\nfile real.mp4\n")
    assert "list.mp4: it is not a" in dotwork.run("animation", frames="list.mp4", status=1).stderr


def test_faults_are_named_and_leave_nothing(dotwork):
    whole = (dotwork.folder / counter(dotwork, "a.mp4", "-movflags", "+faststart", "-g", 1)).read_bytes()
    (dotwork.folder / "cut.mp4").write_bytes(whole[: len(whole) * 2 // 3])
    (dotwork.folder / "head.mp4").write_bytes(whole[:100])
    ffmpeg(dotwork, "-f", "lavfi", "-i", BEEP, "sound.m4a")
    assert re.search(r"cut.mp4: the video is damaged or cut short at \d", dotwork("cut.mp4", status=1).stderr)
    assert "head.mp4: " in dotwork("head.mp4", status=1).stderr
    assert "no moving pictures" in dotwork("sound.m4a", status=1).stderr
    assert "is an input" in dotwork("a.mp4", "--out", ".", status=2).stderr
    assert "it is a video" in dotwork.run("cmyk", image="a.mp4", status=1).stderr

    frame = ["run", "animation", "--frames", SAMPLES / "camera.png", "--formats", "mp4", *SMALL[:4]]
    path = {**os.environ, "PATH": str(dotwork.folder)}
    assert "needs the program ffprobe" in dotwork("a.mp4", env=path, status=1).stderr
    assert "needs the program ffmpeg" in dotwork("check", *frame[1:], env=path, status=1).stderr
    dotwork.write("ffmpeg", "#!/bin/sh\necho 'Unknown encoder libx264' >&2; exit 1").chmod(0o755)
    assert "ffmpeg failed: Unknown encoder libx264" in dotwork(*frame, env=path, status=1).stderr
    assert not dotwork.out.exists()


def moving_film(dotwork, seconds):
    """Three shots that pan, with sound."""
    inputs = [
        word
        for name in ("coffee", "astronaut", "chelsea")
        for word in ("-loop", 1, "-r", 10, "-t", seconds, "-i", SAMPLES / f"{name}.png")
    ]
    shots = "".join(f"[{n}]scale=240:180,crop=160:90:n:40,setsar=1[s{n}];" for n in range(3))
    ffmpeg(
        dotwork,
        *inputs,
        "-f",
        "lavfi",
        "-i",
        BEEP,
        "-filter_complex",
        shots + "[s0][s1][s2]concat=3",
        "-pix_fmt",
        "yuv420p",
        "it's.mp4",
    )
    return "it's.mp4"


def test_a_killed_video_resumes_to_the_same_bytes(dotwork):
    words = [moving_film(dotwork, 0.8), *map(str, SMALL), "--points", "600", "--formats", "mp4,csv"]
    dotwork(*words)
    with subprocess.Popen([PROGRAM, *words, "--out", "again"], cwd=dotwork.folder) as running:
        while running.poll() is None and not (dotwork.folder / "again/.it's-work/frame-11").exists():
            time.sleep(0.001)
        running.kill()
    assert "resumed after" in dotwork(*words, "--out", "again").stdout
    for name in "it's.csv", "it's.mp4":
        assert (dotwork.folder / "again" / name).read_bytes() == (dotwork.out / name).read_bytes()


@pytest.mark.parametrize("ending", ["mp4", "webm"])
def test_a_film_splits_at_its_cuts_and_joins_again(dotwork, ending):
    film = moving_film(dotwork, 0.8)
    commands = dotwork(
        "split", film, *SMALL, "--start", 0.2, "--parts", 4, "--formats", f"{ending},csv"
    ).stdout
    assert [float(start) for start in re.findall(r"frames.start=(\S+)", commands)] == [0.2, 0.8, 1.6]
    assert len(dotwork("split", film, *SMALL, "--parts", 1).stdout.splitlines()) == 1
    tool("parallel", input=commands, cwd=dotwork.folder, env={**os.environ, "HOME": str(dotwork.folder)})
    assert len({radius for path in dotwork.out.glob("*.csv") for radius in read_csv(path)["radius"]}) == 1

    parts = sorted(dotwork.out.glob(f"*-part-*.{ending}"))
    assert "a part is missing" in dotwork("join", film, parts[0], parts[2], status=1).stderr
    assert "not a part" in dotwork("join", film, film, status=1).stderr
    dotwork("join", film, *reversed(parts))
    joined = dotwork.out / f"it's.{ending}"
    assert probe(joined)["seconds"] == pytest.approx(2.2, abs=0.03) and beep_time(joined) == pytest.approx(
        0.8, abs=0.015
    )
    raw = ["-f", "rawvideo", "-pix_fmt", "yuv420p"]
    assert decoded(joined, *raw) == b"".join(decoded(part, *raw) for part in parts)


@unsanitized
def test_frames_stream(dotwork):
    peaks = []
    for seconds in 0.4, 4:
        ffmpeg(dotwork, "-f", "lavfi", "-i", f"color=gray:320x180:r=25:d={seconds}", "a.mp4")
        words = [PROGRAM, "a.mp4", *map(str, SMALL), "--formats", "csv", "--motion", "glide"]
        with subprocess.Popen(words, cwd=dotwork.folder, stdout=subprocess.DEVNULL) as running:
            peak = 0
            while running.poll() is None:
                status = re.search(r"VmHWM:\s*(\d+)", open(f"/proc/{running.pid}/status").read())
                peak = int(status[1]) if status else peak
                time.sleep(0.01)
        assert running.returncode == 0
        peaks.append(peak)
    assert peaks[1] < 1.2 * peaks[0]
