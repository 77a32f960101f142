"""The installed program, library and package, and the commands that the manual shows."""

import os
import re
import shutil
import subprocess

import pytest
from helpers import BUILD, RECIPES, ROOT, SAMPLES, Dotwork, scores, tool, unsanitized
from PIL import Image
from studio import Studio

SMALL = {"render-tile": "--size 8", "flow": "--pen 3mm"}
SMALL |= dict.fromkeys(["measure", "restyle", "chart", "pen-chart", "calibrate"], "")


def make(*words):
    # Settings such as CUDA reach it through the environment, so nothing is rebuilt.
    tool("make", "-C", ROOT, "-o", "all", f"BUILD={BUILD}", *words)


def run_every_recipe(program, folder):
    for recipe in RECIPES:
        words = SMALL.get(recipe, "--points 150").split()
        tool(program, "run", recipe, *words, "--quality", "draft", "--formats", "csv", cwd=folder)
        assert len((folder / "output" / f"{recipe}.csv").read_text().splitlines()) > 5


@unsanitized
def test_install_and_uninstall(tmp_path):
    make("install", f"DESTDIR={tmp_path}/stage", "PREFIX=/opt/dw")
    root = tmp_path / "stage/opt/dw"
    assert str(root) in tool(root / "bin/dotwork", "check", "cmyk", cwd=tmp_path)
    assert "--threads" in tool("man", "--warnings", "-l", root / "share/man/man1/dotwork.1")
    script = f'. {root}/share/bash-completion/completions/dotwork; COMP_WORDS=({root}/bin/dotwork "$@"); '
    script += 'COMP_CWORD=$#; _dotwork; echo "${COMPREPLY[@]}"'
    assert tool("bash", "-c", script, "-", "run", "cm") == "cmyk\n"
    assert tool("bash", "-c", script, "-", "run", "cmyk", "--se").split() == [
        "--separation",
        "--set",
        "--seed",
    ]
    make("uninstall", f"DESTDIR={tmp_path}/stage", "PREFIX=/opt/dw")
    assert [path for path in root.rglob("*") if not path.is_dir()] == []


@unsanitized
@pytest.mark.parametrize("static", [False, True])
def test_the_example_builds_against_the_library(tmp_path, static):
    make("install", f"PREFIX={tmp_path}")
    env = {**os.environ, "PKG_CONFIG_PATH": f"{tmp_path}/lib/pkgconfig", "LD_LIBRARY_PATH": f"{tmp_path}/lib"}
    exported = re.findall(r" [TDB] (\w+)", tool("nm", "-D", tmp_path / "lib/libfsot.so"))
    assert exported == [
        "fsot_check_backend",
        "fsot_polish",
        "fsot_solve",
        "fsot_solve_mesh",
        "fsot_solve_pixels",
        "fsot_start",
    ]
    command = re.findall(r"(?m)^cc .* fsot\)$", (ROOT / "docs/library.md").read_text())[static]
    tool("sh", "-c", f"{command} -Wall -Wextra -Werror -o {tmp_path}/example", cwd=tmp_path, env=env)
    assert ("libfsot.so.1" in tool("readelf", "-d", tmp_path / "example")) != static
    (tmp_path / "points.csv").write_text(tool(tmp_path / "example", env=env))
    assert scores(Dotwork(tmp_path), "points.csv")["mean"]["grain"] < -22


@unsanitized
def test_every_recipe_runs_from_the_deb(tmp_path):
    make("deb")
    (package,) = BUILD.glob("dotwork_*.deb")
    tool("lintian", "--fail-on", "error", package)
    assert "libcairo2" in tool("dpkg-deb", "-f", package, "Depends")
    tool("dpkg-deb", "-x", package, tmp_path)
    assert re.findall(r"(?<![\w}])/\S*|-L/\S*", (tmp_path / "usr/lib/pkgconfig/fsot.pc").read_text()) == [
        "/usr"
    ]
    assert str(tmp_path) in tool(tmp_path / "usr/bin/dotwork", "check", "cmyk", cwd=tmp_path)
    run_every_recipe(tmp_path / "usr/bin/dotwork", tmp_path)

    assert "libmicrohttpd12" in tool("dpkg-deb", "-f", package, "Recommends")
    with Studio(tmp_path / "usr/bin/dotwork", tmp_path) as studio:
        for part in (ROOT / "apps/studio/page").iterdir():
            assert studio.request("GET", studio.prefix + part.name).body == part.read_bytes()
        assert studio.ask("start")["data"] == str(tmp_path / "usr/share/dotwork")
        assert studio.ask("preview", recipe="cmyk", sketch=True)["views"]


@unsanitized
def test_the_build_goes_on_when_nvcc_rejects_the_compiler(tmp_path):
    nvcc = tmp_path / "nvcc"
    nvcc.write_text("#!/bin/sh\necho 'error: unsupported GNU version' >&2; exit 1\n")
    nvcc.chmod(0o755)
    done = subprocess.run(
        ["make", "-C", ROOT, f"NVCC={nvcc}", f"BUILD={tmp_path}", "CFLAGS=-O0", f"{tmp_path}/libfsot.a"],
        env={"PATH": os.environ["PATH"]},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0 and "without CUDA, because nvcc fails here: error: unsupported" in done.stderr
    assert "cc    kernels/fsot.c" in done.stdout.splitlines() and "-std=c11" not in done.stdout


@pytest.mark.parametrize("cuda", [0, 1])
def test_plain_make_builds_everything(tmp_path, cuda):
    plan = tool(
        "make", "-C", ROOT, "-n", f"BUILD={tmp_path}", f"CUDA={cuda}", env={"PATH": os.environ["PATH"]}
    )
    assert all(f"{tmp_path}/{name}" in plan for name in ("dotwork", "libfsot.so", "dotwork-blender.zip"))


# Stands in for the program while the manual's commands run: the same commands, at small sizes.
SHRINK = """#!/bin/bash
[[ ($1 == run || $1 == *.*) && $* != *--help* ]] || exec "$REAL" "$@"
help=$("$REAL" "$@" --help) || exit
words=()
small() { [[ $help == *"$1"* ]] && words+=("${@:2}"); }
if [[ $* == *--diameter* ]]; then words+=(--diameter 15mm); else small '--points ' --points 150; fi
small '--size ' --size 8
small '--pixels ' --pixels 200
small '--seeds ' --seeds 1
small 'optimize dots' --set dots.dpi=20
small 'dots press' --set press.dpi=20
small ' film' --set film.dpi=20
exec "$REAL" "$@" "${words[@]}" --quality draft
"""


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))], ids=lambda path: path.name
)
def test_the_manuals_commands_run(dotwork, page):
    """Runs the sh blocks, after saving each yaml block that names its file. Links must lead somewhere."""
    text, folder = page.read_text(), dotwork.folder
    for target in re.findall(r"\]\(([^)#:]+)[)#]", text):
        assert (page.parent / target).exists(), target
    for name in "build", "photos":
        (folder / name).mkdir()
    dotwork.write("build/dotwork", SHRINK).chmod(0o755)
    Image.open(SAMPLES / "coffee.png").convert("RGB").resize((90, 60)).save(folder / "photo.jpg")
    shutil.copy(folder / "photo.jpg", folder / "photo.heic")
    shutil.copy(SAMPLES / "chart-scan.png", folder / "scan.png")
    for name in "a", "b":
        shutil.copy(folder / "photo.jpg", folder / f"photos/{name}.jpg")
    if "clip.mp4" in text:
        tool("ffmpeg", "-f", "lavfi", "-i", "testsrc=d=0.4:s=90x70", folder / "clip.mp4")
    for name, body in re.findall(r"```yaml\n# (\S+)\n(.*?)```", text, re.S):
        dotwork.write(name, body)
    env = {
        **os.environ,
        "REAL": str(BUILD / "dotwork"),
        "PATH": f"{folder}/build:{os.environ['PATH']}",
        "HOME": str(folder),
    }
    for block in re.findall(r"```sh\n(.*?)```", text, re.S):
        commands = re.sub(r"(?m)^(sudo|make|cc|sbatch|packaging/deps|\S*dotwork studio)( .*|$)", "", block)
        tool(
            "bash",
            "-e",
            "-c",
            commands,
            cwd=folder,
            env={**env, "SLURM_ARRAY_TASK_ID": "1", "SLURM_CPUS_PER_TASK": "1"},
        )
