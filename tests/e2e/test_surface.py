"""Points on meshes: files as they come, evenness, paint, and the picture."""

import json
import shutil

import numpy as np
import pytest
import trimesh
from helpers import EXTRAS, SAMPLES, judge, needs_extras, pixels, read_csv
from PIL import Image
from scenes import columns, distances_to_mesh, evenness, field, overlaps, places, run_stages

MESHES = EXTRAS / "test-files/meshes"
SQUARE = "v 0 0 0\nv 1 0 0\nv 1 0 -1\nv 0 0 -1\n"


def save(dotwork, mesh, name, **options):
    mesh.export(dotwork.folder / name, **options)
    return name


@needs_extras
@pytest.mark.parametrize(
    "name",
    ["mountain", "spot_low_resolution", "goathead"],
)
def test_the_judge_finds_meshes_evenly_covered(dotwork, name):
    mesh, table = MESHES / f"{name}.obj", dotwork.out / "surface.csv"
    dotwork.points("surface", mesh=mesh, colors=1, points=5000, quality="normal")
    scores = judge("surface", table, mesh)["all"]
    assert scores["grain"] <= -24 and scores["mottle"] <= -33

    dotwork.points("surface", mesh=mesh, colors=3, points=6000, quality="normal")
    scores = judge("surface", table, mesh)
    assert max(scores[group]["grain"] for group in "012") <= -19.5 and scores["all"]["grain"] <= -16


@pytest.mark.parametrize(
    "name, options",
    [
        ("a.obj", {}),
        ("b.PLY", {"file_type": "ply"}),
        ("c.ply", {"encoding": "ascii"}),
        ("d e.stl", {}),
        ("f.stl", {"file_type": "stl_ascii"}),
        ("g.glb", {}),
        ("h.gltf", {}),
    ],
)
def test_every_format_gives_even_points_on_the_surface(dotwork, name, options):
    ring = trimesh.creation.torus(3, 1, 24, 12).apply_translation([5, -2, 1])
    table = dotwork.points("surface", mesh=save(dotwork, ring, name, **options), colors=3, points=600)
    gaps, faces = distances_to_mesh(places(table), ring)
    assert gaps.max() < 2e-6
    assert (
        np.quantile(abs(columns(table, "nx", "ny", "nz") - ring.face_normals[faces]).max(axis=1), 0.99) < 1e-4
    )
    for chosen in table["group"] == 0, table["group"] == 1, table["group"] >= 0:
        assert evenness(places(table)[chosen], ring.area) > 0.8


@pytest.mark.parametrize("scale, offset", [(1e-9, 0), (1e9, 0), (1, 3000)])
def test_any_scale_will_do(dotwork, scale, offset):
    ball = trimesh.creation.icosphere(2)
    moved = "".join(f"v {x:.9g} {y:.9g} {z:.9g}\n" for x, y, z in ball.vertices * scale + offset)
    dotwork.write("ball.obj", moved + "".join(f"f {a} {b} {c}\n" for a, b, c in ball.faces + 1))
    table = dotwork.points("surface", mesh="ball.obj", colors=1, points=300, formats="csv,png", pixels=60)
    points = (places(table) - offset) / scale
    assert distances_to_mesh(points, ball)[0].max() < (1e-3 if offset else 1e-6)
    assert evenness(points, ball.area) > 0.85
    assert (
        0.5
        < (abs(pixels(dotwork.out / "surface.png") - [0.965, 0.953, 0.933]).max(axis=2) > 0.02).mean()
        < 0.75
    )


def test_pieces_get_their_shares_through_their_nodes(dotwork):
    scene, box = trimesh.Scene(), trimesh.creation.box()
    for index, size in enumerate([1, 2, -3]):
        place = trimesh.transformations.scale_and_translate([size, abs(size), abs(size)], [10 * index, 0, 0])
        scene.add_geometry(box, node_name=str(index), transform=place)
    table = dotwork.points("surface", mesh=save(dotwork, scene, "boxes.glb"), colors=1, points=1400)

    piece = np.round(table["x"] / 10)
    assert np.bincount(piece.astype(int)) == pytest.approx([100, 400, 900], abs=3)
    outwards = ((places(table) - np.outer(piece, [10, 0, 0])) * columns(table, "nx", "ny", "nz")).sum(axis=1)
    assert outwards == pytest.approx((piece + 1) / 2, abs=1e-4)


def test_quads_concave_faces_lines_and_empty_faces_are_taken(dotwork):
    notched = "v 2 0 0\nv 3 0 0\nv 3 0 -1\nv 2.5 0 -0.6\nv 2 0 -1\nf 5 6 7 8 9\n"
    dotwork.write("odd.obj", SQUARE + "f -4 -3 -2 -1\nl 1 3\np 2\nf 1 1 2\n" + notched)
    table = dotwork.points("surface", mesh="odd.obj", colors=1, points=700)
    second = table["x"] > 1.5
    assert second.sum() == pytest.approx(311, abs=3)
    assert (-table["z"][second] <= 0.6001 + 0.8 * abs(table["x"][second] - 2.5)).all()


def test_threads_change_no_byte(dotwork):
    results = set()
    for threads in 1, 2, 5:
        dotwork.run("sky-isle", points=300, pixels=120, formats="csv,png,glb", threads=threads)
        results.add(tuple((dotwork.out / f"sky-isle.{kind}").read_bytes() for kind in ("csv", "png", "glb")))
    assert len(results) == 1


def test_the_example_is_on_its_surface_with_no_footprints_overlapping(dotwork):
    table = dotwork.points("sky-isle")
    isle = trimesh.load(SAMPLES / "sky-isle/isle.glb", force="mesh", process=False)
    isle.update_faces(isle.nondegenerate_faces())
    assert distances_to_mesh(places(table), isle)[0].max() < 1e-4
    solid = table["radius"] > 0
    assert len(table["x"]) > 1500 and overlaps(places(table)[solid], table["radius"][solid]) == 0


def test_tight_footprints_are_parted_over_edges(dotwork):
    kinds = [{"name": "a", "footprint": 0.09}, {"name": "b", "share": 6, "footprint": 0.032}]
    table = run_stages(
        dotwork,
        {"mesh": {"path": save(dotwork, trimesh.creation.box(), "box.stl")}},
        {"kinds": {"list": kinds}},
        {"cover": {"points": 490}},
        "instances",
    )
    assert overlaps(places(table), table["radius"]) == 0
    assert abs(places(table)).max(axis=1) == pytest.approx(0.5, abs=1e-6)


def test_a_ramp_is_even_at_any_split(dotwork):
    ball = trimesh.creation.icosphere(3)
    mesh = {"mesh": {"path": save(dotwork, ball, "ball.ply")}}
    points = places(
        run_stages(dotwork, mesh, "ramp", {"cover": {"points": 1000}}, "instances", quality="normal")
    )
    for part in points[:120], points[:500], points[700:], points:
        assert evenness(part, ball.area) > 0.7


@pytest.mark.parametrize("source", ["red", "grey", "texture", "picture", "from above"])
def test_paint_sets_the_density(dotwork, source):
    """It rises from nothing at x = 50, so a quarter of the points lie before x = 75."""
    ground, ramp = field(), np.clip(np.linspace(-1, 1, 200), 0, 1)[None]
    words = {"paint": source}
    if source in ("red", "grey"):
        level = np.clip(ground.vertices[:, :1] / 50 - 1, 0, 1)
        ground.visual.vertex_colors = np.round(255 * level * [1, source == "grey", source == "grey"]).astype(
            "u1"
        )
    else:
        picture = dotwork.picture("ramp.png", ramp if source == "from above" else ramp.T)
        words = words if source == "texture" else {"density": picture}
    if source in ("texture", "picture"):
        uv = np.c_[ground.vertices[:, 2], 100 - ground.vertices[:, 0]] / 100
        ground.visual = trimesh.visual.TextureVisuals(uv, image=Image.open(picture))

    name = save(dotwork, ground, "ground.ply" if source == "red" else "ground.glb")
    x = dotwork.points("surface", mesh=name, points=800, **words)["x"]
    assert x.min() >= 50 and (x < 75).sum() == pytest.approx(200, abs=8)


def test_a_picture_can_be_stippled_onto_a_mesh(dotwork):
    dotwork.picture("flag.png", np.kron([[[0, 1, 1], [1, 1, 0]]], np.ones((8, 8, 1))))
    table = run_stages(
        dotwork,
        {"mesh": {"path": save(dotwork, field(), "ground.obj")}},
        {"load": {"path": "flag.png"}},
        {"separate": {"method": "naive"}},
        "mixtures",
        {"cover": {"points": 200}},
        "instances",
    )
    assert set(table["group"][table["x"] < 49]) == {0} and set(table["group"][table["x"] > 51]) == {2}


def damaged_files():
    ball = trimesh.creation.icosphere(1)
    for kind in "ply", "stl", "glb":
        whole = ball.export(file_type=kind)
        yield f"half.{kind}", whole[: len(whole) // 2], "cannot read the mesh"
        yield f"words.{kind}", b"These are only words.\n" * 9, "cannot read the mesh"
    yield (
        "huge.ply",
        ball.export(file_type="ply").replace(b"face 80", b"face 2000000000"),
        "cannot read the mesh",
    )
    yield "empty.obj", b"", "it is empty"
    yield "cloud.obj", SQUARE.encode(), "cannot read the mesh"
    yield "beyond.obj", f"{SQUARE}f 1 2 9\n".encode(), "cannot read the mesh"
    yield "line.obj", f"{SQUARE}v 2 0 0\nf 1 2 5\n".encode(), "no area"
    yield "nan.obj", f"{SQUARE}v nan 0 0\nf 1 2 5\n".encode(), "not a number"
    yield "cube.fbx", b"Kaydara", "OBJ, PLY, STL or glTF"
    yield "alone.gltf", trimesh.exchange.gltf.export_gltf(ball)["model.gltf"], ".bin, which is missing"


@pytest.mark.parametrize(
    "name, data, message", list(damaged_files()), ids=[case[0] for case in damaged_files()]
)
def test_a_bad_mesh_gets_one_clear_line(dotwork, name, data, message):
    (dotwork.folder / name).write_bytes(data)
    (line,) = dotwork.run("surface", mesh=name, status=1).stderr.splitlines()
    assert name in line and message in line and not dotwork.out.exists()


@pytest.fixture
def textured(dotwork):
    dotwork.write(
        "tile.obj", f"mtllib tile.mtl\n{SQUARE}vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nusemtl m\nf 1/1 2/2 3/3 4/4\n"
    )
    dotwork.write("tile.mtl", "newmtl m\nKd 0.5 0.5 0.5\nmap_Kd C:\\art\\tile.png\n")
    return dotwork.picture("tile.png", np.kron([[[1, 0, 0]], [[0, 0, 1]]], np.ones((9, 9, 1))))


def test_a_texture_is_found_beside_its_mesh_and_drawn_upright(dotwork, textured):
    view = {"angle": 90, "heading": 0, "margin": 0, "pixels": 100}
    run_stages(
        dotwork, {"mesh": {"path": "tile.obj"}}, "colors", {"cover": {"points": 900}}, {"diorama": view}
    )
    picture = pixels(dotwork.out / "scene.png")
    assert (
        np.median(picture[:40], axis=(0, 1)).argmax() == 0
        and np.median(picture[60:], axis=(0, 1)).argmax() == 2
    )


def test_a_meshs_texture_is_never_overwritten(dotwork, textured):
    before = textured.read_bytes()
    assert "is an input" in dotwork.run("surface", mesh="tile.obj", name="tile", out=".", status=2).stderr
    assert textured.read_bytes() == before


def test_lost_textures_and_materials_only_warn(dotwork, textured):
    def warning():
        return dotwork.run("surface", mesh="tile.obj", points=20, pixels=20, formats="png,glb,usda").stderr

    textured.write_bytes(textured.read_bytes()[:50])
    assert "tile.png is left out" in warning()
    textured.unlink()
    assert "tile.png is missing" in warning()
    (dotwork.folder / "tile.mtl").unlink()
    assert "tile.mtl is missing" in warning()


def test_the_diorama_puts_objects_and_shadows_where_they_belong(dotwork):
    """From straight above, with the sun due left and 48° high."""
    dotwork.write("post.mtl", "newmtl m\nKd 1 0 0\n")
    post = trimesh.exchange.obj.export_obj(trimesh.creation.box([4, 10, 4]))
    dotwork.write("post.obj", "mtllib post.mtl\nusemtl m\n" + post)
    table = run_stages(
        dotwork,
        {"mesh": {"path": save(dotwork, field(), "ground.ply")}},
        {"kinds": {"list": [{"name": "post", "model": "post.obj", "turn": 0}]}},
        {"cover": {"points": 4}},
        {"diorama": {"angle": 90, "heading": 0, "sun": -90, "margin": 0, "pixels": 400, "ground": "#c0c0c0"}},
        "instances",
    )
    picture = pixels(dotwork.out / "scene.png")
    assert table["size"] == pytest.approx(10)
    assert (picture[..., 0] > picture[..., 1] + 0.5).sum() == pytest.approx(4 * 16 * 16, rel=0.1)
    length = 10 / np.tan(np.radians(48))
    for x, z in columns(table, "x", "z"):
        top, shade, beyond = (
            picture[round(4 * z), round(4 * (x + step))] for step in (0, length, length + 4)
        )
        assert top[0] > 0.7 > 0.2 > top[1] and shade[0] < 0.75 * beyond[0]


@needs_extras
def test_other_peoples_models_keep_their_textures(dotwork):
    shutil.copytree(MESHES, dotwork.folder / "models", ignore=shutil.ignore_patterns("*.obj"))
    kinds = [{"name": "town", "model": ["models/building-small-a.glb", "models/grass-trees.glb"], "size": 9}]
    dotwork.write(
        "town.yaml",
        json.dumps(
            {
                "stages": [{"kinds": {"width": 60, "list": kinds}}, {"optimize": {"points": 9}}, "scatter"]
                + [{"instances": {"formats": "glb,csv"}}]
            }
        ),
    )
    assert not dotwork.run("town.yaml").stderr
    assert set(read_csv(dotwork.out / "town.csv")["model"]) == {"building-small-a.glb", "grass-trees.glb"}
    assert (dotwork.out / "town.glb").read_bytes().count((MESHES / "Textures/colormap.png").read_bytes()) == 1
