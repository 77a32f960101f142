"""A scene's JSON, glTF and USD, through readers that are not ours."""

import io
import json

import numpy as np
import pytest
import trimesh
from helpers import SAMPLES, optional
from PIL import Image
from scenes import INSTANCING, Gltf, columns, distances_to_mesh, places, run_stages
from scipy.spatial.transform import Rotation


def linear(colours):
    return np.where(colours <= 0.04045, colours / 12.92, ((colours + 0.055) / 1.055) ** 2.4)


@pytest.fixture(params=["island", "sky-isle"])
def exported(request, dotwork):
    """Adds `position`, and `axes`: each object's own x, y and z in the files, where y is up."""
    table = dotwork.points(
        request.param,
        name="scene",
        points=300,
        formats="csv,json,glb,usda",
        set="scatter.flip=true" if request.param == "island" else "cover.flip=true",
    )
    order = [0, 2, 1] if request.param == "island" else [0, 1, 2]
    turned = Rotation.from_quat(columns(table, "qx", "qy", "qz", "qw")).as_matrix()[:, order][:, :, order]
    table["position"] = places(table)[:, order]
    table["axes"] = turned.transpose(0, 2, 1) * table["size"][:, None, None]
    table["axes"][:, 0] *= 1 - 2 * table["flip"][:, None]
    table["tint"] = linear(columns(table, "red", "green", "blue"))
    assert 0 < table["flip"].sum() < len(table["flip"])
    return table


def test_json_holds_the_csv(dotwork, exported):
    objects = json.loads((dotwork.out / "scene.json").read_text())["objects"]
    assert all([item[key] for item in objects] == list(exported[key]) for key in objects[0])


def test_gltf_instances(dotwork, exported):
    gltf = Gltf(dotwork.out / "scene.glb")
    *nodes, ground = gltf.file.nodes
    assert gltf.file.extensionsRequired == [INSTANCING]
    assert len(gltf.file.meshes) == 1 + len(set(zip(exported["kind"], exported["model"], strict=True)))

    seen = []
    for node in nodes:
        found = {
            name: gltf.values(index) for name, index in node.extensions[INSTANCING]["attributes"].items()
        }
        ids = found["_ID"][:, 0].astype(int)
        seen += list(ids)
        assert set(exported["kind"][ids]) == {node.name}
        assert found["TRANSLATION"] == pytest.approx(exported["position"][ids], abs=1e-3)
        axes = (
            Rotation.from_quat(found["ROTATION"]).as_matrix().transpose(0, 2, 1) * found["SCALE"][..., None]
        )
        assert axes == pytest.approx(exported["axes"][ids], abs=1e-3)

        # Faces that point outwards enclose a positive volume.
        model, base = gltf.mesh(node), gltf.material(node).pbrMetallicRoughness.baseColorFactor[:3]
        assert 0.85 < model.bounds[1, 1] <= 1 and np.linalg.det(model.triangles).sum() > 0.05
        if not exported["model"][ids[0]]:
            assert found["_COLOR_0"] * base == pytest.approx(exported["tint"][ids], abs=2e-3)
    assert sorted(seen) == list(exported["id"])

    surface = gltf.mesh(ground)
    surface.update_faces(surface.nondegenerate_faces())
    assert (distances_to_mesh(exported["position"], surface)[0] < 1e-3 * exported["size"] + 1e-4).all()
    assert gltf.material(ground).pbrMetallicRoughness.baseColorTexture


def check_usd(path):
    usd, validation = optional("pxr.Usd"), optional("pxr.UsdValidation")
    stage = usd.Stage.Open(str(path))
    validators = validation.ValidationRegistry().GetOrLoadAllValidators()
    assert [error.GetMessage() for error in validation.ValidationContext(validators).Validate(stage)] == []
    return stage


def test_usd_instances(dotwork, exported):
    usd, geometry, shade = (optional(f"pxr.{name}") for name in ("Usd", "UsdGeom", "UsdShade"))
    stage, now = check_usd(dotwork.out / "scene.usda"), usd.TimeCode.Default()
    instancer = geometry.PointInstancer(stage.GetDefaultPrim())
    matrices = np.array(instancer.ComputeInstanceTransformsAtTime(now, now))
    assert list(instancer.GetIdsAttr().Get()) == list(exported["id"])
    assert matrices[:, 3, :3] == pytest.approx(exported["position"], abs=1e-3)
    assert abs((matrices[:, :3, :3] - exported["axes"]) / exported["size"][:, None, None]).max() < 3e-3

    targets = instancer.GetPrototypesRel().GetTargets()
    assert len(targets) == len(set(zip(exported["kind"], exported["model"], strict=True)))
    for index, kind in zip(instancer.GetProtoIndicesAttr().Get(), exported["kind"], strict=True):
        assert targets[index].name.endswith(kind) and stage.GetPrimAtPath(targets[index]).GetChild("body")

    stated, exact = (
        np.array(instancer.GetExtentAttr().Get()),
        np.array(instancer.ComputeExtentAtTime(now, now)),
    )
    assert (stated[0] <= exact[0]).all() and (stated[1] >= exact[1]).all() and abs(stated - exact).max() < 3
    colours, is_stand_in = geometry.PrimvarsAPI(instancer).GetPrimvar("displayColor"), exported["model"] == ""
    assert np.array(colours.Get())[is_stand_in] == pytest.approx(exported["tint"][is_stand_in], abs=2e-3)

    meshes = [prim for prim in stage.Traverse() if prim.IsA(geometry.Mesh)]
    assert meshes[-1].GetPath() == "/Ground/ground"
    assert all(shade.MaterialBindingAPI(mesh).ComputeBoundMaterial()[0] for mesh in meshes)


def scatter_model(dotwork, model, **instances):
    kinds = {"kinds": {"width": 50, "list": [{"name": "thing", "model": model, "tint": 0, "lean": 1}]}}
    writer = {"instances": {"formats": "csv,glb,usda", **instances}}
    return run_stages(dotwork, kinds, {"optimize": {"points": 7}}, "scatter", writer)


def test_plain_nodes_open_in_a_reader_without_instancing(dotwork):
    table = scatter_model(dotwork, str(SAMPLES / "sky-isle/cottage.glb"), plain_nodes=True, with_ground=False)
    gltf = Gltf(dotwork.out / "scene.glb").file
    assert not gltf.extensionsRequired and [node.extras["id"] for node in gltf.nodes] == list(range(7))

    cottage = trimesh.load(SAMPLES / "sky-isle/cottage.glb", force="mesh", process=False)
    houses = sorted(
        trimesh.load(dotwork.out / "scene.glb", process=False).dump(), key=lambda one: one.vertices[0, 0]
    )
    expected = [
        Rotation.from_euler("y", turn, degrees=True).apply(cottage.vertices * [1 - 2 * flip, 1, 1])
        + [x, z, y]
        for x, y, z, turn, flip in columns(table, "x", "y", "z", "turn", "flip")
    ]
    for house, vertices in zip(houses, sorted(expected, key=lambda one: one[0, 0]), strict=True):
        assert house.vertices == pytest.approx(vertices, abs=1e-3)
        assert house.visual.uv == pytest.approx(cottage.visual.uv, abs=1e-6)


def test_a_model_keeps_its_whole_material_and_stands_on_its_foot(dotwork):
    pictures = {
        name: Image.new("RGB", (4, 4), (60 * index, 128, 255))
        for index, name in enumerate(
            ["baseColorTexture", "normalTexture", "metallicRoughnessTexture", "emissiveTexture"]
        )
    }
    numbers = {
        "metallicFactor": 0.25,
        "roughnessFactor": 0.5,
        "alphaCutoff": 0.3,
        "emissiveFactor": [1, 0.5, 0],
    }
    material = trimesh.visual.material.PBRMaterial(
        baseColorFactor=[255, 51, 0, 255], alphaMode="MASK", **numbers, **pictures
    )
    box = trimesh.creation.box([1, 3, 1]).apply_translation([40, 7, 0])
    box.visual = trimesh.visual.TextureVisuals(box.vertices[:, :2], material=material)
    box.export(dotwork.folder / "box.glb")
    assert scatter_model(dotwork, "box.glb")["size"] == pytest.approx(3)

    gltf = Gltf(dotwork.out / "scene.glb")
    kept = gltf.material(gltf.file.nodes[0])
    found = vars(kept) | vars(kept.pbrMetallicRoughness)
    assert gltf.mesh(gltf.file.nodes[0]).bounds * 6 == pytest.approx(
        np.array([[-1, 0, -1], [1, 6, 1]]), abs=1e-4
    )
    assert found["alphaMode"] == "MASK" and found["baseColorFactor"] == pytest.approx(
        [1, 0.2, 0, 1], abs=1e-3
    )
    assert all(found[name] == pytest.approx(value) for name, value in numbers.items())
    for name, picture in pictures.items():
        image = gltf.file.images[gltf.file.textures[found[name].index].source]
        assert Image.open(io.BytesIO(gltf.view(image.bufferView))).getpixel((0, 0)) == picture.getpixel(
            (0, 0)
        )

    stage = check_usd(dotwork.out / "scene.usda")
    files = [
        prim.GetAttribute("inputs:file").Get()
        for prim in stage.Traverse()
        if prim.HasAttribute("inputs:file")
    ]
    assert {Image.open(file.resolvedPath).getpixel((0, 0))[0] for file in files} == {0, 60, 120, 180}


def test_vertex_colours_and_other_picture_formats_are_carried(dotwork):
    ball = trimesh.creation.icosphere(1)
    ball.visual.vertex_colors = [128, 255, 0]
    ball.export(dotwork.folder / "ball.ply")
    dotwork.picture("ground.bmp", np.full((3, 3, 3), 0.2))
    scatter_model(dotwork, "ball.ply", ground_image="ground.bmp")

    gltf = Gltf(dotwork.out / "scene.glb")
    colours = gltf.values(gltf.file.meshes[0].primitives[0].attributes.COLOR_0)
    assert abs(colours - [0.2159, 1, 0]).max() < 1e-3
    assert Image.open(dotwork.out / "scene-texture-1.png").getpixel((1, 1))[:3] == (51, 51, 51)
    check_usd(dotwork.out / "scene.usda")
