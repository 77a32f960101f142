"""Makes the sample meshes and models. Needs what draw_samples.py does, and pyyaml."""

import io
import json
import struct
from typing import Any

import numpy as np
import yaml
from draw_samples import HERE, Grid, blend, gradient, noise, save, step
from PIL import Image, ImageDraw
from scipy import ndimage, spatial
from scipy.spatial.transform import Rotation

ISLE_REACH = 115  # metres from the middle to the edge of its texture's map
MAP_SHARE = 0.8  # of the texture's width; the rest is the cliff


def grid_triangles(rows: int, columns: int) -> Grid:
    corner = np.arange(rows * columns).reshape(rows, columns)
    a, b, c, d = corner[:-1, :-1], corner[:-1, 1:], corner[1:, :-1], corner[1:, 1:]
    return np.stack([a, b, c, b, d, c], axis=-1).reshape(-1, 3)


def vertex_normals(places: Grid, triangles: Grid) -> Grid:
    _, shared = np.unique(places.round(4), axis=0, return_inverse=True)
    corners, sums = places[triangles], np.zeros_like(places)
    faces = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    np.add.at(sums, shared[triangles], faces[:, None])
    return np.asarray(sums[shared] / np.linalg.norm(sums[shared], axis=1, keepdims=True))


def write_glb(
    name: str, arrays: dict[str, Grid], triangles: Grid, texture: Image.Image | None = None
) -> None:
    binary = bytearray()
    views: list[dict[str, int]] = []

    def view(data: bytes) -> int:
        views.append({"buffer": 0, "byteOffset": len(binary), "byteLength": len(data)})
        binary.extend(data + bytes(-len(data) % 4))
        return len(views) - 1

    accessors: list[dict[str, Any]] = []
    for values in (array.astype("<f4") for array in arrays.values()):
        limits = {"min": values.min(0).tolist(), "max": values.max(0).tolist()}
        shape = {"count": len(values), "type": f"VEC{values.shape[1]}"}
        accessors.append({"bufferView": view(values.tobytes()), "componentType": 5126, **shape, **limits})
    indices = view(triangles.astype("<u2").tobytes())
    accessors.append(
        {"bufferView": indices, "componentType": 5123, "count": triangles.size, "type": "SCALAR"}
    )

    surface: dict[str, Any] = {"metallicFactor": 0, "roughnessFactor": 0.3 if name == "crystal" else 0.9}
    attributes = {key: index for index, key in enumerate(arrays)}
    gltf: dict[str, Any] = {
        "asset": {"version": "2.0"},
        "scene": 0,
        "scenes": [{"nodes": [0]}],
        "nodes": [{"mesh": 0, "name": name}],
        "meshes": [{"primitives": [{"attributes": attributes, "indices": len(arrays), "material": 0}]}],
        "materials": [{"name": "paint", "pbrMetallicRoughness": surface}],
    }
    if texture:
        file, kind = io.BytesIO(), "jpeg" if texture.width > 512 else "png"
        texture.save(file, kind, quality=88)
        surface["baseColorTexture"] = {"index": 0}
        gltf["textures"] = [{"source": 0}]
        gltf["images"] = [{"bufferView": view(file.getvalue()), "mimeType": f"image/{kind}"}]

    gltf |= {"accessors": accessors, "bufferViews": views, "buffers": [{"byteLength": len(binary)}]}
    text = json.dumps(gltf).encode()
    text += b" " * (-len(text) % 4)
    chunks = (
        struct.pack("<I4s", len(text), b"JSON") + text + struct.pack("<I4s", len(binary), b"BIN\0") + binary
    )
    (HERE / f"sky-isle/{name}.glb").write_bytes(struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks)


def draw_knot() -> None:
    """A tube about a trefoil, turned towards the usual view."""
    along, around = np.meshgrid(np.linspace(0, 2 * np.pi, 241)[:-1], np.linspace(0, 2 * np.pi, 29)[:-1])
    t = along.T[..., None]
    spine = np.concatenate([np.sin(t) + 2 * np.sin(2 * t), np.cos(t) - 2 * np.cos(2 * t), -np.sin(3 * t)], -1)
    ahead = np.roll(spine, -1, 0) - np.roll(spine, 1, 0)
    side = np.cross(ahead, [0, 0, 1])
    side /= np.linalg.norm(side, axis=-1, keepdims=True)
    front = np.cross(ahead / np.linalg.norm(ahead, axis=-1, keepdims=True), side)
    normals = np.cos(around.T)[..., None] * side + np.sin(around.T)[..., None] * front

    facing = Rotation.from_euler("xy", [-20, 22], degrees=True).as_matrix().T
    spine, normals = spine @ facing, normals @ facing

    rows, columns = normals.shape[:2]
    wrapped = np.pad(np.arange(rows * columns).reshape(rows, columns), ((0, 1), (0, 1)), "wrap")
    triangles = wrapped.ravel()[grid_triangles(rows + 1, columns + 1)]
    lines = ["ply", "format binary_little_endian 1.0", f"element vertex {rows * columns}"]
    lines += [f"property float {name}" for name in ("x", "y", "z", "nx", "ny", "nz")]
    lines += [f"element face {len(triangles)}", "property list uchar ushort vertex_indices", "end_header", ""]
    vertices = np.concatenate([spine + 0.56 * normals, normals], -1).astype("<f4").tobytes()
    faces = b"".join(struct.pack("<B3H", 3, *triangle) for triangle in triangles)
    (HERE / "knot.ply").write_bytes("\n".join(lines).encode() + vertices + faces)


def road_places() -> Grid:
    """The curves that dotwork lays through the recipe's paths."""
    recipe = yaml.safe_load((HERE.parent / "recipes/sky-isle.yaml").read_text())
    places, share = [], np.linspace(0, 1, 200)[:, None]
    for path in recipe["stages"][1]["kinds"]["paths"]:
        through = np.array(path["through"], float)
        legs = np.diff(through, axis=0)
        lengths = np.linalg.norm(legs, axis=1, keepdims=True)
        aims = np.pad(legs / lengths, ((1, 0), (0, 0))) + np.pad(legs / lengths, ((0, 1), (0, 0)))
        aims /= np.linalg.norm(aims, axis=1, keepdims=True)
        for i, leg in enumerate(legs):
            bend = (aims[i] * (1 - share) - aims[i + 1] * share) * lengths[i] * share * (1 - share)
            places.append(through[i] + leg * step(0, 1, share) + bend)
    return np.concatenate(places)


def paint_isle() -> tuple[Grid, Grid]:
    """Returns the heights and the colours of its top, and saves the pond's mask."""
    z, x = np.mgrid[-ISLE_REACH:ISLE_REACH:1024j, -ISLE_REACH:ISLE_REACH:1024j]
    road = spatial.cKDTree(road_places()).query(np.stack([x, z], -1))[0]

    def hill(at_x: float, at_z: float, radius: float) -> Grid:
        return np.asarray(np.exp(-((x - at_x) ** 2 + (z - at_z) ** 2) / radius**2))

    ridges = 1.1 - 0.17 * np.abs(noise(11, x.shape, 260, 2.5))
    peaks = (52 * hill(-28, -40, 27) + 27 * hill(18, -56, 24) + 15 * hill(-62, -12, 22)) * ridges
    lake = hill(12, 66, 15) + hill(-4, 72, 11) + hill(28, 64, 9) + 0.03 * noise(12, x.shape, 200, 2.4)
    land = 3.5 + (peaks + 1.2 * noise(13, x.shape, 420, 3)) * step(8, 30, road)
    height = 1 + (land - 1) * (1 - step(0.08, 0.42, lake))

    grain, patches = noise(14, x.shape, 40, 1.2), noise(15, x.shape, 260, 2.3)
    meadow = {0.0: 0xA9C765, 7: 0x93BA58, 18: 0x6C9C52, 32: 0x74935C, 40: 0xA39D90, 47: 0xF2F1EE}
    colours = gradient(height + 2 * patches + 0.5 * grain, meadow) * (1 + 0.015 * grain)[..., None]
    steepness = np.hypot(*np.gradient(height, 2 * ISLE_REACH / 1024))
    colours = blend(colours, [0.62, 0.59, 0.55], step(1.1, 1.5, steepness + 0.1 * grain) * (height < 44))
    sand = np.maximum(1 - step(1.7, 2.2, road + 0.12 * grain), step(0.33, 0.37, lake))
    water = gradient(lake, {0.42: 0x9FDCD2, 0.6: 0x5DB7C6, 1: 0x3B8FB8})
    save("sky-isle/pond.png", np.pad(lake > 0.34, ((0, 0), (0, 256))).astype(float), (320, 256))
    return height, blend(blend(colours, [0.91, 0.83, 0.64], sand), water, step(0.41, 0.43, lake))


def draw_isle() -> None:
    heights, colours = paint_isle()
    angle = np.linspace(0, 2 * np.pi, 181)
    rim = 96 + 7 * np.sin(2 * angle + 1.4) + 4 * np.sin(5 * angle) + 1.8 * np.sin(11 * angle + 2)

    # The top is rings about the middle, and rounds off at the rim.
    share = np.linspace(0, 1, 56)[:, None] ** 0.85
    x, z = share * rim * np.cos(angle), share * rim * np.sin(angle)
    uv = (np.stack([x, z]) / ISLE_REACH + 1) / 2
    y = ndimage.map_coordinates(heights, uv[::-1] * 1023, order=1) - 2.5 * step(0.94, 1.03, share)
    top = np.stack([x, y, z], -1)

    # The underside hangs from that rim, in crags.
    depth = np.linspace(0, 1, 34)[:, None]
    crags = np.pad(noise(16, (34, 180), 16, 2.1), ((0, 0), (0, 1)), "wrap")
    radius = rim * (1 - depth**1.35) * (1 + 0.075 * crags * step(0, 0.12, depth) * (1 + depth))
    drop = y[-1] * (1 - depth) - 108 * depth + 2.5 * crags * np.sin(np.pi * depth)
    under = np.stack([radius * np.cos(angle), drop, radius * np.sin(angle)], -1)

    down = np.linspace(0, 1, 1024)[:, None] + 0.012 * noise(17, (1024, 256), 60, 1.8)
    strata = {0: 0x6F9447, 0.012: 0x7A5A40, 0.07: 0xB88A5C, 0.15: 0xD2A878, 0.3: 0xA8826A, 1: 0x7C7088}
    cliff = gradient(down, strata) * (1 + 0.05 * np.sin(90 * down))[..., None]
    texture = Image.fromarray(np.round(255 * np.clip(np.hstack([colours, cliff]), 0, 1)).astype(np.uint8))

    across = 0.9 + 0.09 * np.sin(2 * angle) + 0 * depth
    uvs = [np.stack([uv[0] * MAP_SHARE, uv[1]], -1), np.stack([across, 0.003 + 0.99 * depth + 0 * angle], -1)]
    places = np.concatenate([top.reshape(-1, 3), under.reshape(-1, 3)])
    triangles = np.concatenate([grid_triangles(56, 181), grid_triangles(34, 181) + 56 * 181])
    arrays = {"POSITION": places, "NORMAL": vertex_normals(places, triangles)}
    write_glb("isle", arrays | {"TEXCOORD_0": np.concatenate(uvs).reshape(-1, 2)}, triangles, texture)


class Model:
    """Flat polygons, each showing one of the four quarters of a texture."""

    def __init__(self) -> None:
        self.corners: list[list[float]] = []

    def polygon(self, places: list[Any], quarter: int) -> None:
        uvs = np.array([[0.02, 0.98], [0.98, 0.98], [0.98, 0.02], [0.02, 0.02]])
        uvs = (uvs + [quarter % 2, quarter // 2]) / 2
        for i in range(2, len(places)):
            self.corners += [[*places[corner], *uvs[corner]] for corner in (0, i - 1, i)]

    def box(self, centre: list[float], size: list[float], front: int, others: int) -> None:
        foot = np.array([[-1, -1, 1], [1, -1, 1], [1, -1, -1], [-1, -1, -1]]) * size / 2 + centre
        top = foot + [0, size[1], 0]
        for i in range(4):
            self.polygon([foot[i], foot[(i + 1) % 4], top[(i + 1) % 4], top[i]], others if i else front)
        self.polygon(list(top), others)
        self.polygon(list(foot[::-1]), others)

    def write(self, name: str, texture: Image.Image | None) -> None:
        corners = np.array(self.corners)
        arrays = {"POSITION": corners[:, :3]} | ({"TEXCOORD_0": corners[:, 3:]} if texture else {})
        write_glb(name, arrays, np.arange(len(corners)).reshape(-1, 3), texture)


def draw_house(name: str, length: float, wall: str, roof: str, tiles: str) -> None:
    front, side, slates, plain = range(4)
    texture = Image.new("RGB", (256, 256), wall)
    pen = ImageDraw.Draw(texture)
    pen.rectangle((0, 128, 127, 255), roof)
    for row in range(140, 256, 16):
        pen.line((0, row, 127, row), tiles, 3)
    pen.rectangle((54, 44, 74, 127), "#6b4630")
    for left in 16, 92, 156, 208:
        pen.rectangle((left, 34, left + 20, 72), "#35506b", "#ffffff", 3)

    house, x = Model(), length / 2
    house.box([0, 1.2, 0], [length, 3.6, 4.6], front, side)
    for hand in 1, -1:
        eave, ridge = np.array([x + 0.4, 2.7, 2.75 * hand]), np.array([x + 0.4, 5.5, 0])
        slope = [eave * [-hand, 1, 1], eave * [hand, 1, 1], ridge * [hand, 1, 1], ridge * [-hand, 1, 1]]
        house.polygon(slope, slates)
        house.polygon([[x * hand, 3, 2.3 * hand], [x * hand, 3, -2.3 * hand], [x * hand, 5.4, 0]], plain)
    house.box([0.5 * x, 5.2, -0.7], [0.7, 2, 0.7], plain, plain)
    house.write(name, texture)


def draw_small_models() -> None:
    wool, dark = 0, 1
    coat = Image.new("RGB", (16, 16), "#f7f3e8")
    ImageDraw.Draw(coat).rectangle((8, 0, 15, 7), "#3d3634")
    sheep = Model()
    sheep.box([0, 0.66, 0], [1.15, 0.58, 0.7], wool, wool)
    sheep.box([0.68, 0.84, 0], [0.36, 0.32, 0.3], dark, dark)
    for x, z in (0.38, 0.2), (0.38, -0.2), (-0.38, 0.2), (-0.38, -0.2):
        sheep.box([x, 0.19, z], [0.13, 0.38, 0.13], dark, dark)
    sheep.write("sheep", coat)

    crystal, turns = Model(), np.linspace(0, 2 * np.pi, 7)
    ring = np.c_[np.cos(turns), 0 * turns, -np.sin(turns)]
    low, high = 0.11 * ring - [0, 0.12, 0], 0.16 * ring + [0, 0.68, 0]
    for i in range(6):
        crystal.polygon([low[i], low[i + 1], high[i + 1], high[i]], 0)
        crystal.polygon([high[i], high[i + 1], [0, 1, 0]], 0)
    crystal.write("crystal", None)


if __name__ == "__main__":
    draw_knot()
    draw_isle()
    draw_house("cottage", 6.4, "#f6ecd8", "#c9583b", "#a8452f")
    draw_house("barn", 5.4, "#e9c27c", "#5b6c80", "#485768")
    draw_small_models()
