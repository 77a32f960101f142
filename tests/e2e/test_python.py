"""The Python package. tests/apps/test_wheel.py runs these again on a wheel's."""

import _thread
import importlib
import io
import os
import re
import shutil
import subprocess
import sys
import threading
import time
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
import vpype
import yaml
from helpers import BUILD, RECIPES, ROOT, SAMPLES, difference, pixels, read_csv, tool, unsanitized
from PIL import Image
from scipy import spatial

pytestmark = unsanitized
PACKAGES = Path(os.environ.get("DOTWORK_PACKAGES", BUILD / "python"))
WITH_PACKAGE = {**os.environ, "PYTHONPATH": str(PACKAGES), "PYTHONDONTWRITEBYTECODE": "1"}
PHOTO = Image.open(SAMPLES / "coffee.png").convert("RGB").resize((96, 64))
RAMP = np.tile(np.linspace(0, 1, 60), (40, 1))
SMALL = {"points": 300, "quality": "draft"}


@pytest.fixture
def package(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(PACKAGES)
    monkeypatch.chdir(tmp_path)
    PHOTO.save("photo.png")
    package = importlib.import_module("dotwork")
    warnings.simplefilter("ignore", package.InputWarning)
    return package


def examples(language):
    return re.findall(rf"(?s)```{language}\n(.*?)```", (ROOT / "docs/python.md").read_text())


def assert_same_columns(ours, theirs):
    assert list(ours) == [name for name in theirs if name != "uv"]
    for name, column in ours.items():
        assert list(column) == list(theirs[name]), name


def test_the_manuals_examples(package):
    PHOTO.save("photo.jpg")
    names = {}
    exec("".join(examples("python")), names)
    assert len(names["x"]) == 5000 and names["pixels"].shape[1:] == (800, 4)
    assert len(names["places"]["z"]) == 300 and names["places"]["z"].mean() == pytest.approx(2, abs=0.05)
    assert names["second"][:, 0].mean() == pytest.approx(2 / 3, abs=0.01)
    assert all(
        Path(name).stat().st_size > 5000 for name in "print.svg ramp.gcode riso.pdf roll.svg own.png".split()
    )


@pytest.mark.parametrize("recipe", ["cmyk", "plotter"])
def test_a_result_is_the_command_lines(package, dotwork, recipe):
    dotwork.run(recipe, image="photo.png", formats="csv,svg", seed=5, **SMALL)
    result = package.run(recipe, image=Path("photo.png"), seed=5, **SMALL)
    assert_same_columns(result.points, read_csv(dotwork.out / f"{recipe}.csv"))
    assert result.save(f"new/{recipe}.svg") == [Path.cwd() / f"new/{recipe}.svg"]
    assert Path(f"new/{recipe}.svg").read_bytes() == (dotwork.out / f"{recipe}.svg").read_bytes()


def test_nothing_is_written_unless_asked(package):
    package.run("mono", image=RAMP, **SMALL)
    assert os.listdir() == ["photo.png"]
    files = package.run("mono", image=RAMP, out="here", name="Zoë", formats=["svg", "csv"], **SMALL).files
    assert sorted(files) == sorted(Path("here").iterdir()) == [Path("here/Zoë.csv"), Path("here/Zoë.svg")]


def test_a_picture_is_the_same_in_every_form(package):
    expected, eight = package.run("cmyk", image="photo.png", **SMALL).points, np.asarray(PHOTO)
    forms = (
        PHOTO,
        PHOTO.convert("RGBA"),
        eight,
        eight / 255,
        eight.astype(">u2") * 257,
        np.asfortranarray(eight),
    )
    for form in forms:
        assert_same_columns(package.run("cmyk", image=form, **SMALL).points, expected)


def test_a_pillow_image_is_turned_upright(package):
    exif = Image.Exif()
    exif[0x112] = 6
    PHOTO.transpose(Image.Transpose.ROTATE_90).save("turned.png", exif=exif)
    turned, upright = (
        package.run("mono", image=image, **SMALL) for image in (Image.open("turned.png"), PHOTO)
    )
    assert_same_columns(turned.points, upright.points)


def test_a_recipe_is_the_same_by_name_by_file_and_as_a_dict(package):
    path = ROOT / "recipes/mono.yaml"
    forms = "mono", path, yaml.safe_load(path.read_text())
    named, *others = (package.run(form, image=RAMP, **SMALL).points for form in forms)
    for other in others:
        assert_same_columns(other, named)


def test_the_image_and_the_notebooks_picture_are_the_png(package):
    result = package.run("cmyk", image=PHOTO, dpi=60, **SMALL)
    saved = pixels(*result.save("a.png"))
    image = result.image(saved.shape[1])
    assert image.dtype == np.uint8 and image[..., 3].min() == 255
    assert difference(image[: len(saved), :, :3] / 255, saved[: len(image)]) < 0.01
    shown = Image.open(io.BytesIO(result._repr_png_()[0])).convert("RGB").resize(saved.shape[1::-1])
    assert difference(np.asarray(shown) / 255, saved) < 0.02


@pytest.mark.parametrize("recipe", ["forest", "samples", "ramp"])
def test_every_build_gives_the_points_of_recipes_that_it_cannot_draw(package, recipe):
    result = package.run(recipe, **SMALL)
    assert len(result.points["id"]) == 300
    shown = result._repr_png_()
    assert shown is None or shown[0].startswith(b"\x89PNG")


def test_frames_are_drawn_in_turn(package):
    result = package.run("animation", frames=[RAMP, RAMP, 1 - RAMP, 1 - RAMP], **SMALL)
    for frame, sign in (0, 1), (3, -1):
        left, right = np.hsplit(result.image(100, frame=frame)[..., 0], 2)
        assert sign * (right.mean() - left.mean()) > 30


def test_a_meshs_colours_can_be_its_density(package):
    corners, triangles = [[0, 0, 0], [0, 0, 1], [1, 0, 1], [1, 0, 0]], [[0, 1, 2], [0, 2, 3]]
    mesh = package.Mesh(corners, triangles, colours=corners)
    points = package.run("surface", mesh=mesh, set={"cover.paint": "red"}, **SMALL).points
    assert [points["x"].mean(), points["z"].mean()] == pytest.approx([2 / 3, 1 / 2], abs=0.02)


@pytest.mark.parametrize(
    "flags", [{"points": "many"}, {"pionts": 3}, {"image": "none.png"}, {"inks": "blurple"}]
)
def test_a_fault_has_the_command_lines_message(package, dotwork, flags):
    with pytest.raises(package.Error) as caught:
        package.run("riso", **{"image": "photo.png", **flags})
    status = 2 if isinstance(caught.value, ValueError) else 1
    assert str(caught.value) in dotwork.run("riso", status=status, **{"image": "photo.png", **flags}).stderr


def test_bad_arrays_are_refused_by_name(package):
    broken = package.Mesh(np.eye(3), [[0, 1, -1]])
    for recipe, flags, part in [
        ("mono", {"image": 255 * RAMP}, "--image: .* from 0 to 1"),
        ("mono", {"image": np.full((4, 4), np.nan)}, "nan"),
        ("mono", {"image": np.zeros((3, 40, 60))}, r"\(3, 40, 60\)"),
        ("mono", {"points": object()}, "--points: .* object"),
        ("surface", {"mesh": broken}, "--mesh: a face names a vertex"),
    ]:
        with pytest.raises(package.UsageError, match=part):
            package.run(recipe, **flags)


def test_a_changed_input_is_not_saved_as_the_result(package):
    result = package.run("mono", image="photo.png", **SMALL)
    PHOTO.rotate(90).save("photo.png")
    with pytest.raises(package.Error, match="photo.png has changed"):
        result.save("a.svg")


def test_a_warning_is_pythons(package):
    with pytest.warns(package.InputWarning, match="ragged"):
        package.run("mono", image=RAMP, set={"press.dpi": 5}, **SMALL).save("a", "plate-1bit")


@pytest.mark.parametrize("call", ["run", "solve"])
def test_a_long_run_reports_lets_threads_go_on_and_stops_at_ctrl_c(package, call):
    reports = []

    def interrupt_once_it_solves():
        while not any(stage in ("optimize", "solve") and 0 < done < 1 for stage, done in reports):
            time.sleep(0.01)
        _thread.interrupt_main()

    threading.Thread(target=interrupt_once_it_solves, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        if call == "run":
            package.run("colors", points="1M", quality="best", progress=lambda *state: reports.append(state))
        else:
            package.solve(1_000_000, quality="best", progress=lambda *state: reports.append(state))
    assert reports[-1][1] < 0.9


def test_runs_go_side_by_side_on_small_stacks(package):
    """A thread has 512 kB on macOS."""
    recipes = ["cmyk", "riso", "plotter", "line"]

    def print_of(recipe):
        return package.run(recipe, image="photo.png", **SMALL).save(f"{recipe}.svg")[0].read_bytes()

    expected, usual = list(map(print_of, recipes)), threading.stack_size(512 << 10)
    try:
        assert list(ThreadPoolExecutor(4).map(print_of, recipes)) == expected
    finally:
        threading.stack_size(usual)


def test_solved_classes_are_even_alone_and_together(package):
    halves = [package.Class.box(0, 0.5), package.Class.box(0.5, 1), package.Class()]
    points = package.solve(1000, halves, domain="toroidal", seed=3)
    for subset in points[:500], points[500:], points:
        nearest = spatial.cKDTree(subset, boxsize=1).query(subset, 2)[0][:, 1]
        # Random points have 0.5.
        assert nearest.mean() * len(subset) ** 0.5 > 0.7


def test_solve_takes_masks_and_pinned_points(package):
    assert package.solve(200, mask=[[1, 0]])[:, 0].max() <= 0.5
    start = np.random.default_rng(1).random((200, 2))
    moved = abs(package.solve(200, start=start, mobility=np.arange(200) % 2) - start).max(axis=1)
    assert moved[::2].max() < 1e-4 < np.median(moved[1::2])
    with pytest.raises(package.UsageError, match="density"):
        package.solve(10, [package.Class(target=4)], RAMP)


def test_help_comes_from_the_librarys_tables(package, dotwork, capsys):
    assert sorted(package.recipes()) == RECIPES and "points" in str(package.stages()["optimize"]["keys"])
    package.help("polish")
    assert capsys.readouterr().out == dotwork("stages", "polish").stdout
    package.help("riso")
    assert re.search("ink_file +A CSV of your own", capsys.readouterr().out)
    assert package.__version__ in dotwork("--version").stdout


def test_its_structs_are_laid_out_as_the_headers(package, tmp_path):
    mirror = importlib.import_module("dotwork._library")
    names = {f"dotwork_{name.lower()}": name for name in "Pixels Picture Node Host Column Viewport".split()}
    names |= {f"fsot_{name.lower()}": name for name in "Density Knot Term Problem Options".split()}
    names |= {"dotwork_mesh": "MeshArrays", "dotwork_frames": "FrameSource", "dotwork_gif_frame": "GifFrame"}
    names |= {"fsot_class": "SolverClass", "fsot_report": "SolverReport"}
    lines = ['#include "pipeline/dotwork.h"', '#include "kernels/fsot.h"']
    for name, own in names.items():
        struct = getattr(mirror, own)
        lines.append(f'_Static_assert(sizeof({name}) == {len(bytes(struct()))}, "");')
        for field, _ in struct._fields_[:-1]:
            lines.append(f'_Static_assert(offsetof({name}, {field}) == {getattr(struct, field).offset}, "");')
    tool("cc", f"-I{ROOT}", "-fsyntax-only", "-xc", "-", input="\n".join(lines))


def test_it_needs_only_numpy(tmp_path):
    script = """if True:
        import sys
        sys.modules.update(PIL=None, yaml=None)
        import dotwork, numpy
        print(len(dotwork.run("mono", image=numpy.eye(9), points=70).points["x"]))
    """
    assert tool(sys.executable, "-c", script, env=WITH_PACKAGE, cwd=tmp_path) == "70\n"


@pytest.mark.parametrize("words", ["photo.png --points 300 --formats csv", "photo.png --pionts 3", "recipes"])
def test_its_command_is_the_command_line(package, dotwork, words):
    command = [sys.executable, "-m", "dotwork", *words.split()]
    ours = subprocess.run(command, env=WITH_PACKAGE, capture_output=True, text=True)
    written = {path: path.read_bytes() for path in dotwork.out.glob("*")}
    shutil.rmtree(dotwork.out, ignore_errors=True)
    theirs = dotwork(*words.split(), status=ours.returncode)
    assert len({re.sub(r"[\d.]+ s\b.*", "", done.stdout + done.stderr) for done in (ours, theirs)}) == 1
    assert written == {path: path.read_bytes() for path in dotwork.out.glob("*")}


def test_vpype_gets_a_layer_for_each_pen(package, dotwork):
    import vpype_cli

    vpype_cli.cli.add_command(importlib.import_module("dotwork._vpype").stipple)
    PHOTO.save("photo.jpg")
    (command,) = examples("shell")
    vpype_cli.execute(command.removeprefix("vpype"))
    dotwork("run", "plotter", "--image", *command.split("stipple")[1].split("linesort")[0].split())

    ours, theirs = (vpype.read_multilayer_svg(name, 0.4) for name in ("out.svg", "output/plotter.svg"))
    assert len(ours.layers) == 2 and ours.page_size == pytest.approx(theirs.page_size, abs=0.01)
    for layer, expected in zip(ours.layers.values(), theirs.layers.values(), strict=True):
        assert len(layer) == len(expected) > 100 and layer.property("vp_color") == expected.property(
            "vp_color"
        )
