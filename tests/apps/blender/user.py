"""What the scripts that run in Blender share. Each gets a folder, and prints what it found as JSON."""

import json
import os
import sys
from pathlib import Path

import bpy
import numpy as np

FOLDER = Path(sys.argv[1])
TEMPORARY = Path(os.environ["TMPDIR"])
ADD_ON = "bl_ext.user_default.dotwork"


def install(zip_file):
    bpy.ops.extensions.package_install_files(filepath=zip_file, repo="user_default", enable_on_install=True)


def add_model(collection, name, place):
    bpy.ops.mesh.primitive_cone_add(vertices=5, radius1=0.02, depth=0.1, location=place)
    model = bpy.context.object
    model.name = model.data.name = name
    model.users_collection[0].objects.unlink(model)
    collection.objects.link(model)
    return model


def instances():
    """Every instance of a mesh, as its mesh's name and its matrix."""
    found = [
        (one.object.data.name, np.array(one.matrix_world))
        for one in bpy.context.evaluated_depsgraph_get().object_instances
        if one.is_instance and one.object.type == "MESH"
    ]
    return np.array([name for name, _ in found]), np.array([matrix for _, matrix in found])


def report(**findings):
    (FOLDER / "findings.json").write_text(json.dumps(findings, default=lambda array: array.tolist()))
