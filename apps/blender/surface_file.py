"""Writes a surface as glTF for dotwork: in world coordinates, with its vertex groups as vertex colours."""

import json
from pathlib import Path
from typing import Any

import bpy
import numpy as np
from numpy.typing import NDArray

CHANNELS = ("red", "green", "blue", "alpha")


def read_weights(mesh: bpy.types.Mesh, groups: list[int]) -> NDArray[np.float32]:
    """A column for each group, in whole sets of colours."""
    weights = np.zeros((len(mesh.vertices), -(-len(groups) // 4) * 4), np.float32)
    columns = {group: column for column, group in enumerate(groups)}
    for vertex in mesh.vertices if groups else ():
        for member in vertex.groups:
            if member.group in columns:
                weights[vertex.index, columns[member.group]] = member.weight
    return weights


def read_geometry(surface: bpy.types.Object, mesh: bpy.types.Mesh) -> tuple[NDArray[Any], NDArray[Any]]:
    mesh.calc_loop_triangles()
    places = np.empty((len(mesh.vertices), 3), np.float32)
    triangles = np.empty((len(mesh.loop_triangles), 3), np.int32)
    mesh.vertices.foreach_get("co", places.ravel())
    mesh.loop_triangles.foreach_get("vertices", triangles.ravel())

    matrix = np.array(surface.matrix_world)
    if surface.matrix_world.is_negative:
        triangles = triangles[:, ::-1]
    return places @ matrix[:3, :3].T + matrix[:3, 3], triangles


def write_surface(surface: bpy.types.Object, groups: list[int], path: Path) -> bool:
    """`surface` is evaluated, so its modifiers count. False if it has no faces."""
    mesh = surface.to_mesh(preserve_all_data_layers=True, depsgraph=bpy.context.evaluated_depsgraph_get())
    places, triangles = read_geometry(surface, mesh)
    weights = read_weights(mesh, groups)
    surface.to_mesh_clear()
    if not len(triangles):
        return False

    arrays = {"indices": triangles.astype("<u4").reshape(-1, 1), "POSITION": places.astype("<f4")}
    for first in range(0, weights.shape[1], 4):
        arrays[f"COLOR_{first // 4}"] = weights[:, first : first + 4].astype("<f4")

    views, accessors, offset = [], [], 0
    for index, values in enumerate(arrays.values()):
        kind = {"componentType": 5126, "type": f"VEC{values.shape[1]}"}
        if not index:
            kind = {"componentType": 5125, "type": "SCALAR"}
        limits = {"min": values.min(0).tolist(), "max": values.max(0).tolist()}
        views.append({"buffer": 0, "byteOffset": offset, "byteLength": values.nbytes})
        accessors.append({"bufferView": index, "count": len(values), **kind, **limits})
        offset += values.nbytes

    binary = path.with_suffix(".bin")
    attributes = {name: index for index, name in enumerate(arrays) if index}
    gltf = {
        "asset": {"version": "2.0"},
        "scene": 0,
        "scenes": [{"nodes": [0]}],
        "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [{"attributes": attributes, "indices": 0}]}],
        "accessors": accessors,
        "bufferViews": views,
        "buffers": [{"uri": binary.name, "byteLength": offset}],
    }
    binary.write_bytes(b"".join(values.tobytes() for values in arrays.values()))
    path.write_text(json.dumps(gltf))
    return True
