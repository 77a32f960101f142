"""libdotwork as an outside program meets it, and the core that has no outside library."""

import os
import re
import shutil
import subprocess
import sys

import numpy as np
import pytest
from helpers import BUILD, ROOT, SAMPLES, read_csv, run_host, tool, unsanitized

pytestmark = [unsanitized, pytest.mark.xdist_group("library")]
CORE = BUILD / "unoptimized/core"


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    prefix = tmp_path_factory.mktemp("prefix")
    tool("make", "-C", ROOT, "-o", "all", f"BUILD={BUILD}", "install", f"PREFIX={prefix}")
    return {**os.environ, "PKG_CONFIG_PATH": f"{prefix}/lib/pkgconfig", "LD_LIBRARY_PATH": f"{prefix}/lib"}


def test_it_exports_what_its_header_declares_and_no_more():
    declared = re.findall(r"DOTWORK_API [^(;#]*?(dotwork_\w+)\(", (ROOT / "pipeline/dotwork.h").read_text())
    exported = tool("nm", "-D", "--defined-only", "-j", BUILD / "libdotwork.so").split()
    assert sorted(exported) == sorted(declared) and len(declared) > 20


def test_the_example_builds_outside_the_checkout(installed, tmp_path):
    (command,) = re.findall(r"(?m)^cc .* dotwork\)$", (ROOT / "docs/library.md").read_text())
    tool("sh", "-c", f"{command} -Wall -Wextra -Werror", cwd=tmp_path, env=installed)
    across = [float(line.split()[0]) for line in tool(tmp_path / "a.out", env=installed).splitlines()]
    counts = np.histogram(across, 4, (10, 200))[0]
    assert counts.sum() == 2000 and (np.diff(counts) < 0).all()


def test_two_runs_go_side_by_side_while_a_third_is_cancelled(installed, tmp_path):
    shutil.copy(ROOT / "tests/hosts/side_by_side.c", tmp_path)
    command = "cc side_by_side.c -pthread $(pkg-config --cflags --libs dotwork)"
    tool("sh", "-c", command, cwd=tmp_path, env=installed)
    (tmp_path / "temporary").mkdir()
    printed = tool(tmp_path / "a.out", cwd=tmp_path, env={**installed, "TMPDIR": str(tmp_path / "temporary")})
    first, second, third = printed.split("status ")[1:]
    assert first == second and first.startswith("0\nid,") and len(first.splitlines()) == 2002
    assert third == "3\n" and not list((tmp_path / "temporary").iterdir())


def test_the_installed_library_finds_its_helper_for_meshes(installed, tmp_path):
    program = installed["LD_LIBRARY_PATH"] + "/../bin/dotwork"
    assert "triangles" in tool(program, "check", "surface", cwd=tmp_path)


def test_the_built_in_recipes_are_current():
    made = tool(sys.executable, ROOT / "packaging/build_in.py")
    assert made == (ROOT / "pipeline/formats/keys/built_in.inc").read_text(), "run make built-in"


@pytest.fixture(scope="module")
def core(tmp_path_factory):
    """Built where pkg-config fails. Returns a host of it, and one of the full build."""
    folder = tmp_path_factory.mktemp("core")
    (folder / "pkg-config").symlink_to(shutil.which("false"))
    env = {"PATH": f"{folder}:{os.environ['PATH']}"}
    tool("make", "-C", ROOT, "-j2", "core", f"BUILD={CORE.parent}", "CFLAGS=-O0", "WERROR=1", env=env)
    for name, library in ("core", CORE), ("full", BUILD):
        flags = f"-I{ROOT}/pipeline", f"-L{library}", f"-Wl,-rpath,{library}", "-ldotwork"
        tool("cc", ROOT / "tests/hosts/from_memory.c", *flags, "-o", folder / name)
    return folder / "core", folder / "full"


def test_the_core_links_only_the_c_library(core):
    for name in "libdotwork.so", "dotwork":
        needed = re.findall(r"Shared library: \[(?:lib)?([a-z]+)", tool("readelf", "-d", CORE / name))
        assert "c" in needed and set(needed) <= {"c", "m", "pthread", "dl", "ld"}


@pytest.mark.parametrize(
    "recipe, flags",
    [
        *((recipe, "--formats csv,svg") for recipe in ("cmyk", "mono", "riso")),
        *((recipe, "--formats csv,svg,gcode") for recipe in ("plotter", "line")),
        ("surface", "--formats csv"),
    ],
)
def test_the_core_writes_what_the_full_build_does(core, tmp_path, recipe, flags):
    words = recipe, "--points", "400", *flags.split()
    from_core, from_full = (
        run_host(tmp_path / host.name, host, *words, "--quality", "draft") for host in core
    )
    assert from_core == from_full
    assert {name.split(".")[-1] for name in from_core} == set(flags.split()[1].split(","))
    points = read_csv(tmp_path / "core" / f"{recipe}.csv")
    assert len(points["id"]) == 400
    if recipe == "surface":
        height = 1 - np.maximum(abs(points["x"] - 1), abs(points["z"] - 1))
        assert np.allclose(points["y"], height, atol=1e-5)


@pytest.mark.parametrize(
    "words, library",
    [
        ("run mono --formats svg", "libpng"),
        ("run colors --formats png", "zlib"),
        ("run colors --formats svg --renderer cairo", "Cairo"),
        ("run surface --formats csv", "Assimp"),
        (f"run {ROOT}/recipes/colors.yaml", "libyaml"),
        ("studio", "libmicrohttpd"),
    ],
)
def test_what_the_core_cannot_do_names_its_library(core, tmp_path, words, library):
    env = {"DOTWORK_DATA": str(ROOT)}
    done = subprocess.run(
        [CORE / "dotwork", *words.split()], cwd=tmp_path, env=env, capture_output=True, text=True
    )
    assert done.returncode in (1, 2) and re.search(f"{library}.*this build of dotwork lacks", done.stderr)
    assert not list(tmp_path.glob("output/*"))


def test_a_program_with_no_data_folder_has_its_recipes(tmp_path):
    (tmp_path / "a/b").mkdir(parents=True)
    program = shutil.copy(BUILD / "dotwork", tmp_path / "a/b")
    tool(program, SAMPLES / "camera.png", "--points", "100", "--formats", "csv", cwd=tmp_path)
    assert len(read_csv(tmp_path / "output/camera.csv")["id"]) == 100
    assert "$DOTWORK_DATA" in subprocess.run([program, "run", "mono"], capture_output=True, text=True).stderr
