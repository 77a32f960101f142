"""The add-on and the 3D files, in Blender itself."""

import json
import os
from pathlib import Path

import numpy as np
import pytest
from helpers import BUILD, ROOT, pixels, tool
from scenes import columns
from scipy import spatial
from scipy.spatial.transform import Rotation

ADD_ON = BUILD / ("wheels" if "DOTWORK_THOROUGH" in os.environ else "") / "dotwork-blender.zip"
PYTHON = ROOT / ".venv/blender/bin/python"
pytestmark = pytest.mark.skipif(
    not os.environ.get("CI") and not list(PYTHON.parents[1].glob("lib/*/site-packages/bpy")),
    reason="packaging/deps found no Blender for this Python",
)


def in_blender(script, folder, *words):
    settings = {**os.environ, "BLENDER_USER_RESOURCES": str(folder / script), "PYTHONDONTWRITEBYTECODE": "1"}
    settings |= {"PATH": "", "TMPDIR": str(folder / script)}
    (folder / script).mkdir(exist_ok=True)
    tool(PYTHON, Path(__file__).parent / f"blender/{script}.py", folder, *words, env=settings)
    return json.loads((folder / "findings.json").read_text())


def test_the_add_on(tmp_path):
    found = in_blender("scatter", tmp_path, ADD_ON)
    print(f"50,000 objects took {found['seconds']:.1f} s")
    first = np.load(tmp_path / "first.npz")
    names, axes, places = first["names"], first["matrices"][:, :3, :3], first["matrices"][:, :3, 3]
    sizes, is_stone = np.linalg.norm(axes[:, :, 2], axis=1), names == "stone"
    assert len(names) == 50_000 and is_stone.sum() == 20_000 and 14_000 < (names == "fir").sum() < 16_000
    assert first["gaps"].max() < 1e-4 and not spatial.cKDTree(places).query_pairs(0.04)

    # Stones lie on the surface, and trees stand upright where the north is painted.
    ups = axes[:, :, 2] / sizes[:, None]
    assert np.quantile(np.linalg.norm(ups - first["normals"], axis=1)[is_stone], 0.99) < 1e-3
    assert abs(ups[~is_stone] - [0, 0, 1]).max() < 1e-4
    assert places[~is_stone, 2].min() > 5 > -2.5 > places[is_stone, 2].min()
    assert 2 <= sizes[~is_stone].min() < sizes[~is_stone].max() <= 3.001
    assert (np.linalg.det(axes) < 0).mean() == pytest.approx(0.5, abs=0.02)

    # The button returns at once. A scatter replaces the last, unless it is stopped or refused.
    assert found["answers"][:2] == ["RUNNING_MODAL", "PASS_THROUGH"] and found["answers"][-1] == "FINISHED"
    assert found["stopped"] == ["RUNNING_MODAL", "CANCELLED"]
    assert found["blocks"] == {"objects": 5, "meshes": 5, "node_groups": 1}
    assert "no vertex group south" in found["faults"][0] and "footprints add up" in found["faults"][1]
    assert found["has_undo"] and found["counts"] == [900, 900, 50_000, 900]

    opened = in_blender("open_file", tmp_path, tmp_path / "globe.blend")
    assert not opened["has_add_on"] and len(opened["matrices"]) == 900


def test_parts_stay_together_on_the_rendered_surface(tmp_path):
    found = in_blender("families", tmp_path, ADD_ON)
    names, places = np.array(found["names"]), np.array(found["places"])
    heights = {"trunk": 0, "crown": 2, "post": 0, "shade": 3, "board": 4}
    assert set(names) == set(heights) and np.isin(names, ["trunk", "post", "board"]).sum() == 90
    for name, height in heights.items():
        assert places[names == name, 2] == pytest.approx(0.002 + height, abs=1e-4), name
    for foot, top in ("trunk", "crown"), ("post", "shade"):
        assert places[names == top, :2] == pytest.approx(places[names == foot, :2], abs=1e-4)
    assert 0.004 < abs(places[:, :2]).max() < 0.0051 and found["shown"] == [False, True]


def test_a_released_file_keeps_its_settings_and_scatters_again(tmp_path):
    stored = ROOT / "tests/release/1.1/meadow.blend"
    found = in_blender("settings", tmp_path, ADD_ON, stored)
    kind = {"collection": "Trees", "share": 2, "size": [0.5, 1.5], "footprint": 0.0625, "lean": 0.25}
    kind |= {"clump": 0.5, "max_slope": 1, "density": "meadow"}
    (found_kind,) = found["settings"]["kinds"]
    assert found_kind | kind == found_kind
    assert (
        found["settings"] | {"count": 40, "seed": 7, "flip": False, "quality": "draft"} == found["settings"]
    )
    assert found["counts"] == [40, 40] and found["objects"] == 3


@pytest.mark.parametrize("kind", ["usda", "glb"])
def test_a_scene_is_imported_whole(dotwork, kind):
    table = dotwork.points("sky-isle", points=200, formats=f"csv,{kind}", set="cover.flip=true")
    found = in_blender("open_file", dotwork.folder, dotwork.out / f"sky-isle.{kind}")
    matrices = np.array(found["matrices"])

    # In Blender, z is up.
    z_up = Rotation.from_euler("x", 90, degrees=True)
    gaps, ids = spatial.cKDTree(z_up.apply(columns(table, "x", "y", "z"))).query(matrices[:, :3, 3])
    assert gaps.max() < 1e-3 and set(ids) == set(table["id"])
    ups = (z_up * Rotation.from_quat(columns(table, "qx", "qy", "qz", "qw"))).apply([0, 1, 0])
    own_up = matrices[:, :3, 2 if kind == "glb" else 1]
    assert abs((own_up * ups[ids]).sum(axis=1)) == pytest.approx(table["size"][ids], rel=2e-3)
    assert list(np.linalg.det(matrices) < 0) == list(table["flip"][ids] == 1)

    assert "ground" in found["meshes"] and len(found["meshes"]) <= 13
    assert sorted(found["pictures"]) == [16, 256, 256, 1280]
    (pine,) = (
        colour for name, colour in found["colours"].items() if name.endswith(("pine body", "pine_body"))
    )
    assert pine[1] > 1.5 * pine[0]


def test_cycles_shows_the_island_in_colour(dotwork):
    dotwork.run("island", points=1500, formats="usda")
    tool(
        PYTHON,
        ROOT / "docs/render_with_cycles.py",
        dotwork.out / "island.usda",
        dotwork.out / "a.png",
        120,
        2,
    )
    red, green, blue = pixels(dotwork.out / "a.png").transpose(2, 0, 1)
    assert (blue > red + 0.15).mean() > 0.2 and (green > blue + 0.1).mean() > 0.2
    assert ((green > red) & (green < 0.4)).mean() > 0.03
