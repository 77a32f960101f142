"""Heights in metres, objects on their ground, and rows and footprints in tight places."""

import numpy as np
import pytest
import tifffile
from scenes import Gltf, distances_to_mesh, run_stages
from scipy import spatial


def scatter(dotwork, points, formats="csv", **kinds):
    kinds = {"kinds": {"list": [{"name": "a"}], **kinds}}
    return run_stages(
        dotwork, kinds, {"optimize": {"points": points}}, "scatter", {"instances": {"formats": formats}}
    )


@pytest.mark.parametrize("numbers, void", [(np.float32, -9999), (np.float32, np.nan), (np.int16, -32768)])
def test_an_elevation_model_keeps_its_metres_and_its_voids_stay_empty(dotwork, numbers, void):
    heights = np.tile(1000 + 5 * (np.arange(100) + 0.5), (100, 1))
    heights[:30, :50] = void
    tifffile.imwrite(
        dotwork.folder / "dem.tif", heights.astype(numbers), extratags=[(42113, "s", 0, str(void))]
    )
    table = scatter(dotwork, 400, width=3000, terrain="dem.tif")
    assert table["z"] == pytest.approx(1000 + 500 * table["u"], abs=6)
    assert not ((table["u"] < 0.49) & (table["v"] < 0.29)).any() and (table["v"] < 0.29).sum() > 50


def test_objects_stand_on_the_exported_ground_of_a_cliff(dotwork):
    y, x = np.mgrid[:1000, :1000]
    dotwork.picture("cliff.png", x > 400 + 80 * np.sin(y / 50))
    scatter(dotwork, 3000, "glb", width=1000, terrain="cliff.png", relief=20)
    gltf = Gltf(dotwork.out / "scene.glb")
    ground = gltf.mesh(gltf.file.nodes[-1])
    assert distances_to_mesh(gltf.instance_places(), ground)[0].max() < 0.002

    # One sheet, with no hole, fold or overlap.
    from_above = ground.area_faces * ground.face_normals[:, 1]
    assert from_above.min() >= 0 and from_above.sum() == pytest.approx(1e6, rel=1e-4)


def test_grass_is_even_up_to_a_rocks_footprint(dotwork):
    kinds = [{"name": "rock", "share": 1, "footprint": 3}, {"name": "grass", "share": 999}]
    table = scatter(dotwork, 1000, width=16, tileable=True, list=kinds)
    is_rock, at = table["kind"] == "rock", table["x"] + 1j * table["y"]
    offsets = at[~is_rock] - at[is_rock]
    distances = np.hypot((offsets.real + 8) % 16 - 8, (offsets.imag + 8) % 16 - 8)

    edges = np.array([0, 2.99, 3.5, 4.5, 6])
    densities = np.histogram(distances, edges)[0] / np.diff(np.pi * edges**2)
    assert densities / (999 / (256 - 9 * np.pi)) == pytest.approx([0, 1, 1, 1], abs=0.2)


@pytest.mark.parametrize("offset", [6, -6])
def test_a_row_keeps_its_spacing_round_a_tight_bend(dotwork, offset):
    turn = np.linspace(0, np.pi / 2, 7)
    road = [[10, 20], *np.c_[70 + 4 * np.sin(turn), 24 - 4 * np.cos(turn)].tolist(), [74, 90]]
    kinds = [{"name": "tree", "along": "road", "offset": offset, "spacing": 3}, {"name": "bush"}]
    table = scatter(
        dotwork, 1, width=100, paths=[{"name": "road", "smooth": False, "through": road}], list=kinds
    )
    trees = np.c_[table["x"], table["y"]][table["kind"] == "tree"]
    gaps = spatial.cKDTree(trees).query(trees, 2)[0][:, 1]
    assert len(trees) > 35 and gaps == pytest.approx(3, abs=0.1)
