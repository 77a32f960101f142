"""What a release hands out. `make test-release` runs these."""

import os
import shutil
import subprocess
import sys
import zipfile

import pytest
from helpers import BUILD, PROGRAM, ROOT, SAMPLES, pixels, tool
from PIL import Image
from wheels import has_avx2, install, wheel_for, wine_settings

pytestmark = pytest.mark.skipif("DOTWORK_THOROUGH" not in os.environ, reason="only for make test-release")
# The wheel's platform, its library, and what `file` calls that.
LIBRARIES = [
    ("manylinux*x86_64", "linux-x86_64.so", "ELF 64-bit LSB shared object, x86-64"),
    ("manylinux*aarch64", "linux-arm64.so", "ELF 64-bit LSB shared object, ARM aarch64"),
    ("macosx*x86_64", "macos-x86_64.dylib", "Mach-O 64-bit x86_64 dynamically linked shared library"),
    ("macosx*arm64", "macos-arm64.dylib", "Mach-O 64-bit arm64 dynamically linked shared library"),
    ("win_amd64", "windows-x86_64.dll", "PE32+ executable"),
]


@pytest.mark.parametrize("platform, ending, kind", LIBRARIES)
def test_each_wheel_has_its_library_and_the_add_on_has_them_all(tmp_path, platform, ending, kind):
    name = f"dotwork/lib/libdotwork-{ending}"
    wheel, add_on = (
        zipfile.ZipFile(wheel_for(platform)),
        zipfile.ZipFile(BUILD / "wheels/dotwork-blender.zip"),
    )
    assert kind in tool("file", wheel.extract(name, tmp_path))
    assert wheel.read(name) == add_on.read(name)


def test_it_installs_from_git_with_the_machines_libraries(tmp_path):
    command = install(tmp_path / "environment", f"git+{ROOT.as_uri()}")
    Image.open(SAMPLES / "coffee.png").convert("RGB").save(tmp_path / "photo.jpg")
    tool(command, "photo.jpg", cwd=tmp_path)
    assert 0.2 < pixels(tmp_path / "output/photo.png").mean() < 0.7
    tool(command, "run", "surface", "--points", 100, cwd=tmp_path)


def test_the_windows_wheel_works_in_a_windows_python(tmp_path):
    home, env = tmp_path / "python", wine_settings()
    tool(
        "micromamba",
        "create",
        "-yp",
        home,
        "--platform",
        "win-64",
        "-c",
        "conda-forge",
        "python=3.11",
        timeout=900,
    )
    flags = "--platform", "win_amd64", "--python-version", "3.11", "--only-binary", ":all:", "--target"
    # Wine 8 lacks functions that NumPy 2 calls.
    tool(
        sys.executable,
        "-m",
        "pip",
        "install",
        *flags,
        home / "Lib/site-packages",
        wheel_for("win_amd64"),
        "numpy<2",
    )

    (tmp_path / "Zoë 点描").mkdir()
    photo = shutil.copy(SAMPLES / "coffee.png", tmp_path / "Zoë 点描/café.png")
    folder = "Z:" + str(photo.parent).replace("/", "\\")
    flags = "--points", "3000", "--formats", "csv,png"
    python = "wine", home / "python.exe"
    options = {"cwd": tmp_path, "env": env, "stdin": subprocess.DEVNULL, "stderr": subprocess.STDOUT}
    said = tool(*python, "-m", "dotwork", f"{folder}\\*.png", *flags, "--out", f"{folder}\\out", **options)
    script = "import dotwork, sys; dotwork.run('cmyk', image=sys.argv[1], points=3000).save('né.csv')"
    tool(*python, "-c", script, f"{folder}\\café.png", **options)

    tool(PROGRAM, photo, *flags, cwd=tmp_path)
    expected = (tmp_path / "output/café.csv").read_bytes()
    assert (photo.parent / "out/café.csv").read_bytes() == expected == (tmp_path / "né.csv").read_bytes()
    assert (pixels(photo.parent / "out/café.png") == pixels(tmp_path / "output/café.png")).all()
    assert ("(avx" in said) == has_avx2()
