"""The Linux wheel, whose core has Python for its outside libraries."""

import os
import re
import signal
import subprocess
import sys
import time
import zipfile
from pathlib import Path

import numpy as np
import pillow_heif
import pytest
from helpers import (
    BUILD,
    EXTRAS,
    PROGRAM,
    RECIPES,
    ROOT,
    SAMPLES,
    judge,
    needs_extras,
    pixels,
    read_csv,
    tool,
)
from PIL import Image, ImageCms
from wheels import has_avx2, install, wheel_for

PACKAGES = BUILD / "cross/linux-x86_64/python"
SUITES = EXTRAS / "test-files"
PHOTO = Image.open(SAMPLES / "coffee.png").convert("RGB").resize((150, 100))


def python(packages, *words, **options):
    env = {**os.environ, "PYTHONPATH": str(packages), "PYTHONDONTWRITEBYTECODE": "1"}
    return tool(sys.executable, *words, env=env, **options)


@pytest.fixture(scope="module")
def command(tmp_path_factory):
    return install(tmp_path_factory.mktemp("environment"), wheel_for("manylinux*x86_64"))


on_one_worker = pytest.mark.xdist_group("wheel")


@on_one_worker
def test_the_installed_command_writes_the_full_builds_print(command, dotwork):
    PHOTO.save(dotwork.folder / "photo.jpg")
    said = tool(command, "photo.jpg", "--out", "wheel", cwd=dotwork.folder, stderr=subprocess.STDOUT)
    dotwork("photo.jpg")
    assert ("(avx" in said) == has_avx2()
    assert (pixels(dotwork.folder / "wheel/photo.png") == pixels(dotwork.out / "photo.png")).all()
    assert (dotwork.folder / "wheel/photo.svg").read_bytes() == (dotwork.out / "photo.svg").read_bytes()
    tool("qpdf", "--check", dotwork.folder / "wheel/photo.pdf")


@on_one_worker
def test_plates_are_written_without_their_labels(command, tmp_path):
    said = tool(command, "run", "riso", "--points", 500, cwd=tmp_path, stderr=subprocess.STDOUT)
    assert "labels need Cairo" in said and (tmp_path / "output/riso-plate-2-pink.pdf").exists()


@on_one_worker
def test_what_it_cannot_read_is_named(command, tmp_path):
    pillow_heif.from_pillow(PHOTO).save(tmp_path / "a.heic")
    (tmp_path / "cut.png").write_bytes((SAMPLES / "coffee.png").read_bytes()[:9000])
    (tmp_path / "a.yaml").write_text("stages:\n  - colors: {a: [}\n")
    for words, part in (
        ("a.heic", "pip install pillow-heif"),
        ("cut.png", "cut short"),
        ("run a.yaml", "a.yaml:2:"),
    ):
        done = subprocess.run([command, *words.split()], cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode in (1, 2) and part in done.stderr and "Traceback" not in done.stderr


@on_one_worker
def test_ctrl_c_stops_the_command_and_leaves_nothing(command, tmp_path):
    words = [command, "run", "cmyk", "--points", "3M"]
    with subprocess.Popen(words, cwd=tmp_path, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as running:
        while not (tmp_path / "output").exists() and running.poll() is None:
            time.sleep(0.05)
        running.send_signal(signal.SIGINT)
        assert b"Traceback" not in running.stdout.read()
    assert running.returncode == -signal.SIGINT and not list(tmp_path.glob("output/*"))


def test_it_needs_only_the_c_library():
    wheel = wheel_for("manylinux*x86_64")
    said = " ".join(tool(sys.executable, "-m", "auditwheel", "show", wheel).split())
    assert int(re.search(r'following platform tag: "manylinux_2_(\d+)_x86_64"', said)[1]) <= 28
    needed = re.findall(
        r"Shared library: \[(?:lib)?([a-z]+)", tool("readelf", "-d", *PACKAGES.glob("*/lib/*"))
    )
    assert "c" in needed and set(needed) <= {"c", "m", "pthread", "dl", "ld"}
    assert "dotwork/py.typed" in zipfile.ZipFile(wheel).namelist()


@pytest.mark.parametrize("recipe", sorted(set(RECIPES) - {"cells", "landscape", "sky-isle", "surface"}))
def test_another_compiler_places_the_same_points(tmp_path, recipe):
    words = "run", recipe, "--quality", "draft", "--formats", "csv", "--out"
    python(PACKAGES, "-m", "dotwork", *words, "wheel", cwd=tmp_path)
    tool(PROGRAM, *words, "full", cwd=tmp_path)
    assert list(tmp_path.glob("full/*.csv"))
    tool("diff", "-rq", "wheel", "full", cwd=tmp_path)


def test_the_packages_tests_pass():
    env = {**os.environ, "DOTWORK_PACKAGES": str(PACKAGES)}
    assert " passed" in tool(sys.executable, "-m", "pytest", "tests/e2e/test_python.py", cwd=ROOT, env=env)


def assert_read_alike(folder, paths):
    for name, packages in ("wheel", PACKAGES), ("full", BUILD / "python"):
        python(packages, Path(__file__).parent / "draw_originals.py", folder / name, *paths)
    wheel, full = (np.load(folder / f"{name}.npz") for name in ("wheel", "full"))

    unlike = {}
    for name in full:
        ours, theirs = wheel[name], full[name]
        if ours.shape != theirs.shape:
            unlike[name] = str(ours)[:99], str(theirs)[:99]
        elif ours.ndim and (gap := abs(ours - theirs.astype(float)).mean()) > 0.5:
            unlike[name] = gap
    assert len(full) == len(paths) and not unlike
    return sum(full[name].ndim > 0 for name in full)


def test_pillow_reads_each_format_as_the_full_build_does(tmp_path):
    clear = PHOTO.copy()
    clear.putalpha(Image.linear_gradient("L").resize(PHOTO.size))
    deep = Image.fromarray(np.asarray(PHOTO)[..., 1].astype(np.uint16) * 200)
    pillow_heif.from_pillow(PHOTO).save(tmp_path / "a.heic")
    for image, names in [
        (PHOTO, "a.jpg a.bmp a.gif a.webp"),
        (clear, "clear.png clear.webp clear.tif"),
        (deep, "deep.png deep.tif"),
        (PHOTO.convert("CMYK"), "inks.jpg inks.tif"),
    ]:
        for name in names.split():
            image.save(tmp_path / name)
    assert assert_read_alike(tmp_path, sorted(tmp_path.iterdir())) == 12


def write_profiled(folder):
    paths = []
    for profile in sorted((SUITES / "icc").glob("*.icc")):
        mode = {"GRAY": "L", "CMYK": "CMYK"}.get(
            ImageCms.getOpenProfile(str(profile)).profile.xcolor_space, "RGB"
        )
        for ending in ("jpg", "tif") if mode == "CMYK" else ("jpg", "png"):
            paths.append(folder / f"{profile.stem}.{ending}")
            PHOTO.convert(mode).save(paths[-1], icc_profile=profile.read_bytes())
    return paths


@needs_extras
def test_pillow_reads_the_suites_as_the_full_build_does(tmp_path):
    paths = [*SUITES.glob("pngsuite/*.png"), *SUITES.glob("exif/*.jpg"), *write_profiled(tmp_path)]
    assert assert_read_alike(tmp_path, paths) > 175


@needs_extras
@pytest.mark.parametrize(
    "name", ["exif/Landscape_6.jpg", "pngsuite/basn6a16.png", "pngsuite/g03n2c08.png", "ProPhoto-v4.jpg"]
)
def test_a_print_through_pillow_has_the_same_tone(tmp_path, name):
    write_profiled(tmp_path)
    path = SUITES / name if "/" in name else tmp_path / name
    words = path, "--margin", 0, "--points", "60k", "--formats", "png", "--dpi", 200, "--name"
    python(PACKAGES, "-m", "dotwork", *words, "wheel", cwd=tmp_path)
    tool(PROGRAM, *words, "full", cwd=tmp_path)
    assert judge("tone", tmp_path / "output/wheel.png", tmp_path / "output/full.png")["mean"] <= 0.5


@pytest.mark.parametrize("name", ["a.gif", "a.webp", "a.png"])
def test_pillow_gives_an_animations_frames(tmp_path, name):
    frames = [PHOTO.convert("L").rotate(90 * turn).point(lambda level: level & 0xF0) for turn in range(3)]
    frames[0].save(tmp_path / name, save_all=True, append_images=frames[1:], duration=200, lossless=True)
    words = "run", "animation", "--frames", name, "--points", 200, "--formats", "csv", "--name"
    python(PACKAGES, "-m", "dotwork", *words, "wheel", cwd=tmp_path)
    tool(PROGRAM, *words, "full", cwd=tmp_path)
    wheel, full = (read_csv(tmp_path / f"output/{build}.csv") for build in ("wheel", "full"))
    assert (wheel["uv"] == full["uv"]).all() and len(full["uv"]) >= 200


def test_pillow_writes_the_full_builds_gif(tmp_path):
    words = "run", "animation", "--points", 300, "--quality", "draft", "--inks", "process", "--name"
    python(PACKAGES, "-m", "dotwork", *words, "wheel", cwd=tmp_path)
    tool(PROGRAM, *words, "full", cwd=tmp_path)
    decoding = "-pix_fmt", "rgb24", "-f", "framemd5", "-"
    wheel, full = (
        tool("ffmpeg", "-i", tmp_path / f"output/{name}.gif", *decoding) for name in ("wheel", "full")
    )
    assert wheel == full and len(full.splitlines()) > 48
    assert Image.open(tmp_path / "output/wheel.gif").info["loop"] == 0
