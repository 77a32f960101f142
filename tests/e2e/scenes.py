"""Meshes made by trimesh, and brute force over what stands on them."""

import json

import numpy as np
import pygltflib
import trimesh
from helpers import read_csv
from scipy import spatial

INSTANCING = "EXT_mesh_gpu_instancing"


def field(side=100, cells=20, height=lambda x, z: 0 * x):
    """Ground from the origin to (side, side) in x and z, with y up."""
    x, z = np.meshgrid(*[np.linspace(0, side, cells + 1)] * 2)
    corner = np.arange(x.size).reshape(x.shape)
    a, b, c, d = corner[:-1, :-1], corner[:-1, 1:], corner[1:, :-1], corner[1:, 1:]
    faces = np.stack([a, c, b, b, c, d], -1).reshape(-1, 3)
    return trimesh.Trimesh(np.stack([x, height(x, z), z], -1).reshape(-1, 3), faces, process=False)


def run_stages(dotwork, *stages, status=0, **flags):
    """Returns the CSV's table, if there is one; or else the error."""
    dotwork.write("scene.yaml", json.dumps({"stages": stages}))
    done = dotwork.run("scene.yaml", status=status, **flags)
    if status or not (dotwork.out / "scene.csv").exists():
        return done.stderr
    return read_csv(dotwork.out / "scene.csv")


def columns(table, *names):
    return np.stack([table[name] for name in names], axis=1)


def places(table):
    return columns(table, "x", "y", "z")


def distances_to_mesh(points, mesh):
    """To the nearest triangle of all, and that triangle's index."""
    triangles = np.asarray(mesh.triangles)
    centres = triangles.mean(axis=1)
    reach = np.linalg.norm(triangles - centres[:, None], axis=2).max()
    near = spatial.cKDTree(centres).query_ball_point(points, 1.01 * reach)
    owner, face = np.repeat(np.arange(len(points)), list(map(len, near))), np.concatenate(near).astype(int)
    gaps = np.linalg.norm(
        trimesh.triangles.closest_point(triangles[face], points[owner]) - points[owner], axis=1
    )
    order = np.lexsort([gaps, owner])
    first = order[np.unique(owner[order], return_index=True)[1]]
    assert len(first) == len(points)
    return gaps[first], face[first]


def overlaps(points, radii):
    reach = radii[:, None] + radii
    return np.triu(spatial.distance_matrix(points, points) < reach, 1).sum()


def evenness(points, area):
    """The mean distance to the nearest neighbour, in spacings. Random points have 0.5."""
    return spatial.cKDTree(points).query(points, 2)[0][:, 1].mean() / np.sqrt(area / len(points))


class Gltf:
    def __init__(self, path):
        self.file = pygltflib.GLTF2().load(path)

    def view(self, index):
        view = self.file.bufferViews[index]
        return self.file.binary_blob()[view.byteOffset : view.byteOffset + view.byteLength]

    def values(self, index):
        accessor = self.file.accessors[index]
        kind = "<f4" if accessor.componentType == pygltflib.FLOAT else "<u4"
        return np.frombuffer(self.view(accessor.bufferView), kind).reshape(accessor.count, -1)

    def mesh(self, node):
        parts = self.file.meshes[node.mesh].primitives
        faces = np.concatenate([self.values(part.indices) for part in parts]).reshape(-1, 3)
        return trimesh.Trimesh(self.values(parts[0].attributes.POSITION), faces, process=False)

    def material(self, node):
        return self.file.materials[self.file.meshes[node.mesh].primitives[0].material]

    def instance_places(self):
        """In the world, in the order of their ids."""
        places, ids = [], []
        for node in self.file.nodes:
            if INSTANCING in node.extensions:
                found = node.extensions[INSTANCING]["attributes"]
                places += list(self.values(found["TRANSLATION"]) + np.array(node.translation or [0.0] * 3))
                ids += list(self.values(found["_ID"])[:, 0])
        return np.array(places)[np.argsort(ids)]
