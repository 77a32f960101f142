"""Meshes of any size, anywhere, and what glTF and OBJ may say of them."""

import base64
import io
import json
import os
import re

import numpy as np
import pytest
import trimesh
from helpers import PROGRAM, optional, pixels, tool
from PIL import Image
from scenes import Gltf, distances_to_mesh, field, places, run_stages
from studio import Studio

HILLS = field(height=lambda x, z: 6 * np.sin(x / 9) * np.cos(z / 13))
SURVEY = np.array([512_345.0, 1200, 5_412_345])
SQUARE = np.array([[0, 0, 0], [0, 0, 1], [1, 0, 1], [1, 0, 0]], "<f4")
CORNERS = np.ascontiguousarray(SQUARE[:, ::2])


def write_mesh(dotwork, name, vertices):
    """As text with every digit, which no exporter here writes."""
    faces = HILLS.faces
    rows = [" ".join(map(repr, vertex)) for vertex in vertices.tolist()]
    if name.endswith(".obj"):
        lines = [f"v {row}" for row in rows] + [f"f {a} {b} {c}" for a, b, c in faces + 1]
    else:
        lines = [
            "ply",
            "format ascii 1.0",
            f"element vertex {len(rows)}",
            *(f"property double {axis}" for axis in "xyz"),
        ]
        lines += [f"element face {len(faces)}", "property list uchar int vertex_indices", "end_header"]
        lines += rows + [f"3 {a} {b} {c}" for a, b, c in faces]
    return dotwork.write(name, "\n".join(lines) + "\n")


def usd_places(path):
    usd, geometry = optional("pxr.Usd"), optional("pxr.UsdGeom")
    stage, now = usd.Stage.Open(str(path)), usd.TimeCode.Default()
    instancer = geometry.PointInstancer(stage.GetDefaultPrim())
    matrices = np.array(instancer.ComputeInstanceTransformsAtTime(now, now))
    return (matrices @ np.array(instancer.ComputeLocalToWorldTransform(now)))[:, 3, :3]


@pytest.mark.parametrize(
    "name, scale, offset",
    [("a.obj", scale, 0) for scale in (1e-8, 1e-6, 1e-4, 1e5)] + [("a.obj", 1, SURVEY), ("a.ply", 1, SURVEY)],
)
def test_a_mesh_is_covered_alike_at_any_size_and_place(dotwork, name, scale, offset):
    mesh = write_mesh(dotwork, name, HILLS.vertices * scale + offset)
    table = dotwork.points("surface", mesh=mesh, points=200, formats="csv,json,usda,glb")
    found = (places(table) - offset) / scale
    assert distances_to_mesh(found, HILLS)[0].max() < 2e-3 and np.ptp(found[:, 0]) > 90
    assert 1 < table["size"].min() / scale < 10

    objects = json.loads((dotwork.out / "surface.json").read_text())["objects"]
    assert [one["x"] for one in objects] == list(table["x"])
    assert (usd_places(dotwork.out / "surface.usda") - offset) / scale == pytest.approx(found, abs=2e-3)
    assert (Gltf(dotwork.out / "surface.glb").instance_places() - offset) / scale == pytest.approx(
        found, abs=2e-3
    )


def test_survey_coordinates_are_drawn_as_at_the_origin(dotwork):
    for name, offset in ("near", 0), ("far", SURVEY):
        mesh = write_mesh(dotwork, f"{name}.obj", HILLS.vertices + offset)
        dotwork.run("surface", mesh=mesh, points=1500, pixels=300, formats="png", name=name)
    assert abs(pixels(dotwork.out / "near.png") - pixels(dotwork.out / "far.png")).mean() < 0.002


def test_a_tiny_map_keeps_its_places_and_sizes(dotwork):
    kinds = {"kinds": {"width": 0.01, "list": [{"name": "spore", "size": 2e-6}]}}
    table = run_stages(
        dotwork, kinds, {"optimize": {"points": 50}}, "scatter", {"instances": {"formats": "csv"}}
    )
    assert table["x"] == pytest.approx(0.01 * table["u"], abs=1e-7) and table["size"] == pytest.approx(
        2e-6, rel=0.3
    )


def embedded(kind, data):
    return f"data:{kind};base64,{base64.b64encode(data).decode()}"


def picture_of(colour, kind):
    file = io.BytesIO()
    Image.new("RGB", (8, 8), colour).save(file, kind, lossless=True)
    return {"uri": embedded(f"image/{kind}", file.getvalue())}


def square_gltf(dotwork, attributes, further=(), node=None, **rest):
    """The indices are accessor 0. Then come the attributes, and then `further`."""
    arrays = [np.array([[0], [1], [2], [0], [2], [3]], "<u2"), *attributes.values(), *further]
    types = {"float32": 5126, "uint16": 5123, "int16": 5122}
    data, views, accessors = b"", [], []
    for name, values in zip([None, *attributes, *[None] * len(further)], arrays, strict=True):
        padded = np.pad(values, [(0, 0), (0, 1)]) if values[0].nbytes == 6 else values
        view = {"buffer": 0, "byteOffset": len(data), "byteLength": padded.nbytes}
        views.append(view | ({"byteStride": 8} if padded is not values else {}))
        accessors.append(
            {
                "bufferView": len(accessors),
                "count": len(values),
                "componentType": types[values.dtype.name],
                "type": f"VEC{values.shape[1]}".replace("VEC1", "SCALAR"),
                "normalized": str(name).startswith("TEXCOORD") and values.itemsize == 2,
                "min": values.min(0).tolist(),
                "max": values.max(0).tolist(),
            }
        )
        data += padded.tobytes()

    part = {"indices": 0, "attributes": {name: 1 + index for index, name in enumerate(attributes)}}
    gltf = {
        "asset": {"version": "2.0"},
        "scene": 0,
        "scenes": [{"nodes": [0]}],
        "nodes": [{"mesh": 0, **(node or {})}],
        "meshes": [{"primitives": [part | ({"material": 0} if "materials" in rest else {})]}],
        "accessors": accessors,
        "bufferViews": views,
        "buffers": [{"byteLength": len(data), "uri": embedded("application/octet-stream", data)}],
    }
    return dotwork.write("a.gltf", json.dumps(gltf | rest))


def requiring(name):
    return {"extensionsUsed": [name], "extensionsRequired": [name]}


def test_every_instance_of_a_gltf_is_read(dotwork):
    node = {"extensions": {"EXT_mesh_gpu_instancing": {"attributes": {"TRANSLATION": 2}}}}
    shifts = np.array([[0, 0, 0], [10, 0, 0], [20, 0, 0]], "<f4")
    mesh = square_gltf(dotwork, {"POSITION": SQUARE}, [shifts], node, **requiring("EXT_mesh_gpu_instancing"))
    x = dotwork.points("surface", mesh=mesh, points=90)["x"]
    assert np.bincount((x // 10).astype(int)) == pytest.approx([30] * 3, abs=3) and (x % 10).max() <= 1


def test_a_quantised_gltf_is_read(dotwork):
    corners, node = {"POSITION": (16000 * SQUARE).astype("<u2")}, {"scale": [1 / 8000] * 3}
    mesh = square_gltf(dotwork, corners, node=node, **requiring("KHR_mesh_quantization"))
    assert places(dotwork.points("surface", mesh=mesh, points=90)).max(0) == pytest.approx(
        [2, 0, 2], abs=0.15
    )


def test_an_unknown_extension_is_named(dotwork):
    mesh = square_gltf(dotwork, {"POSITION": SQUARE}, **requiring("ACME_folded_space"))
    assert "ACME_folded_space" in dotwork.run("surface", mesh=mesh, points=9, formats="csv", status=1).stderr
    mesh = square_gltf(dotwork, {"POSITION": SQUARE}, extensionsUsed=["KHR_materials_sheen"])
    assert "KHR_materials_sheen" in dotwork.run("surface", mesh=mesh, points=9, formats="csv").stderr


def textured(use=None, texture=None, picture=None, slot="baseColorTexture"):
    return {
        "images": [picture or picture_of("red", "png")],
        "textures": [texture or {"source": 0}],
        "materials": [{"pbrMetallicRoughness": {slot: {"index": 0, **(use or {})}}}],
    }


def transformed(**transform):
    return {"extensions": {"KHR_texture_transform": transform}}


@pytest.mark.parametrize(
    "sets, use, expected",
    [
        ([CORNERS], transformed(scale=[0.5, 1], offset=[0.25, 0]), lambda u, v: (0.25 + u / 2, v)),
        ([CORNERS], transformed(rotation=np.pi / 2, offset=[0, 1]), lambda u, v: (v, 1 - u)),
        ([(65535 * CORNERS).astype("<u2")], {}, lambda u, v: (u, v)),
        ([0 * CORNERS, CORNERS], {"texCoord": 1}, lambda u, v: (u, v)),
    ],
)
def test_a_textures_coordinates_are_as_gltf_defines_them(dotwork, sets, use, expected):
    attributes = {"POSITION": SQUARE, **{f"TEXCOORD_{index}": values for index, values in enumerate(sets)}}
    mesh = square_gltf(dotwork, attributes, **textured(use), extensionsUsed=["KHR_texture_transform"])
    dotwork.run("surface", mesh=mesh, points=9, formats="glb")
    gltf = Gltf(dotwork.out / "surface.glb")
    stored = gltf.file.meshes[gltf.file.nodes[-1].mesh].primitives[0].attributes
    x, _, z = gltf.values(stored.POSITION).T
    assert gltf.values(stored.TEXCOORD_0) == pytest.approx(np.transpose(expected(x, z)), abs=1e-4)


def exported_colours(dotwork, mesh):
    """Of each picture in the export, and the summary."""
    done = dotwork.run("surface", mesh=mesh, points=9, formats="glb")
    gltf = Gltf(dotwork.out / "surface.glb")
    pictures = [Image.open(io.BytesIO(gltf.view(image.bufferView))) for image in gltf.file.images]
    return [picture.convert("RGB").getpixel((0, 0)) for picture in pictures], done.stdout


def test_a_webp_texture_is_kept(dotwork):
    look = textured(
        texture={"extensions": {"EXT_texture_webp": {"source": 0}}}, picture=picture_of("lime", "webp")
    )
    mesh = square_gltf(
        dotwork, {"POSITION": SQUARE, "TEXCOORD_0": CORNERS}, **look, **requiring("EXT_texture_webp")
    )
    assert exported_colours(dotwork, mesh)[0] == [(0, 255, 0)]


# Assimp 6 no longer files a glTF's metal and roughness under UNKNOWN. This stands in for it.
ASSIMP_6 = """#define _GNU_SOURCE
#include <assimp/material.h>
#include <dlfcn.h>
enum aiReturn aiGetMaterialTexture(const struct aiMaterial *material, enum aiTextureType type, unsigned index,
        struct aiString *path, enum aiTextureMapping *mapping, unsigned *set, ai_real *blend,
        enum aiTextureOp *operation, enum aiTextureMapMode *mode, unsigned *flags) {
    __typeof__(aiGetMaterialTexture) *real = dlsym(RTLD_NEXT, "aiGetMaterialTexture");
    if (type == aiTextureType_UNKNOWN)
        return aiReturn_FAILURE;
    return real(material, type, index, path, mapping, set, blend, operation, mode, flags);
}"""


def test_metal_and_roughness_are_kept_where_assimp_6_has_them(dotwork, monkeypatch):
    installed = tool("cc", "-print-file-name=libassimp.so").strip()
    name = re.search(r"soname: \[(.*)\]", tool("readelf", "-d", installed))[1]
    (dotwork.folder / "libactual.so").write_bytes(
        open(installed, "rb").read().replace(name.encode(), b"libactual.so".ljust(len(name), b"\0"))
    )
    source = dotwork.write("six.c", ASSIMP_6)
    tool(
        "cc",
        "-shared",
        "-fPIC",
        source,
        "-L.",
        "-Wl,--no-as-needed",
        "-lactual",
        "-o",
        name,
        cwd=dotwork.folder,
    )
    monkeypatch.setenv("LD_LIBRARY_PATH", str(dotwork.folder))

    look = textured(picture=picture_of((0, 90, 200), "png"), slot="metallicRoughnessTexture")
    mesh = square_gltf(dotwork, {"POSITION": SQUARE, "TEXCOORD_0": CORNERS}, **look)
    assert exported_colours(dotwork, mesh)[0] == [(0, 90, 200)]


def square_obj(dotwork, library, texture):
    dotwork.write(library, f"newmtl paint\nKd 1 1 1\nmap_Kd {texture}\n")
    lines = [f"v {x} {y} {z}\nvt {x} {z}" for x, y, z in SQUARE]
    return dotwork.write(
        "model/a.obj",
        "\n".join(
            [f"mtllib {os.path.relpath(library, 'model')}", *lines, "usemtl paint", "f 1/1 2/2 3/3 4/4\n"]
        ),
    )


def test_a_texture_is_found_beside_its_mtl(dotwork):
    (dotwork.folder / "model").mkdir()
    dotwork.picture("model/looks/red.png", [[[1, 0, 0]]])
    colours, summary = exported_colours(dotwork, square_obj(dotwork, "model/looks/a.mtl", "red.png"))
    assert colours == [(255, 0, 0)] and "outside" not in summary


@pytest.mark.parametrize("is_absolute", [True, False])
def test_a_texture_from_another_folder_is_named(dotwork, is_absolute):
    (dotwork.folder / "model").mkdir()
    private = dotwork.picture("private/passport.png", [[[1, 0, 0]]])
    mesh = square_obj(dotwork, "model/a.mtl", private if is_absolute else "../private/passport.png")
    colours, summary = exported_colours(dotwork, mesh)
    assert colours == [(255, 0, 0)] and "private/passport.png" in summary


def test_the_studio_sees_a_changed_texture_and_mtl(dotwork):
    (dotwork.folder / "model").mkdir()
    mesh = square_obj(dotwork, "model/a.mtl", "paint.png")
    job = {
        "recipe": "surface",
        "params": {"mesh": str(mesh), "points": "9", "formats": "png", "pixels": "40"},
    }

    with Studio(PROGRAM, dotwork.folder, mesh) as studio:

        def strongest_colour():
            drawn = np.asarray(Image.open(io.BytesIO(studio.post("download", **job).body)).convert("RGB"))
            return drawn.mean(axis=(0, 1)).argmax()

        strongest_colour()
        for channel in 0, 1:
            dotwork.picture("model/paint.png", [[np.eye(3)[channel]]])
            assert strongest_colour() == channel
        dotwork.write("model/a.mtl", "newmtl paint\nKd 0 0 1\n")
        assert strongest_colour() == 2


@pytest.mark.parametrize("ground_up, kind_keys", [("z", {}), ("y", {"up": "z"})])
def test_a_z_up_model_stands_upright(dotwork, ground_up, kind_keys):
    trimesh.creation.cone(0.1, 1).export(dotwork.folder / "cone.ply")
    dotwork.write("ground.obj", "v 0 0 0\nv 0 50 50\nv 50 0 0\nf 1 3 2\n")
    kinds = {"kinds": {"list": [{"name": "cone", "model": "cone.ply", **kind_keys}]}}
    ground = {"mesh": {"path": "ground.obj", "up": ground_up}}
    run_stages(dotwork, ground, kinds, {"cover": {"points": 3}}, {"instances": {"formats": "glb"}})
    gltf = Gltf(dotwork.out / "scene.glb")
    assert gltf.mesh(gltf.file.nodes[0]).extents == pytest.approx([0.2, 1, 0.2], abs=0.01)
