"""Clips that the system's ffmpeg makes, and its readings of results."""

import json
import shutil
import subprocess

import numpy as np
from helpers import tool

# Found before any test puts another on the path.
FFMPEG = shutil.which("ffmpeg")
SMALL = ["--points", 200, "--quality", "draft", "--pixels", 96]
# Frame n is white but for a black bar in column n of 40.
COUNTER = "color=white:160x90:r={rate}:d={seconds},format=gray,geq=lum='255*(1-eq(floor(X/4),N))'"
# Silent but for a tone from 1 s to 1.2 s.
BEEP = "aevalsrc='between(t,1,1.2)*sin(3000*t)':d=2:s=48000"


def ffmpeg(dotwork, *words):
    tool(FFMPEG, "-v", "error", "-y", *words, cwd=dotwork.folder)


def counter(dotwork, name, *words, rate=20, seconds=2, sound=False):
    inputs = [
        "-f",
        "lavfi",
        "-i",
        COUNTER.format(rate=rate, seconds=seconds),
        *(["-f", "lavfi", "-i", BEEP] * sound),
    ]
    ffmpeg(dotwork, *inputs, "-pix_fmt", "yuv420p", *words, f"file:{name}")
    return name


def frames_taken(dotwork, name, **params):
    table = dotwork.points("animation", frames=name, points=30, motion="glide", **params)
    return [
        int(40 * np.median(table["u"][table["frame"] == n])) for n in range(int(table["frame"].max()) + 1)
    ]


def probe(path):
    report = json.loads(
        tool("ffprobe", "-of", "json", "-count_frames", "-show_streams", "-show_format", path)
    )
    return {
        "seconds": float(report["format"]["duration"]),
        **{one["codec_type"]: one for one in report["streams"]},
    }


def decoded(path, *words):
    return subprocess.run(
        [FFMPEG, "-v", "error", "-i", path, *words, "-"], capture_output=True, check=True
    ).stdout


def beep_time(path):
    sound = np.frombuffer(decoded(path, "-f", "f32le", "-ac", "1", "-ar", "8000"), np.float32)
    return np.argmax(abs(sound) > 0.3) / 8000
