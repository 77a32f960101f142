"""What the scripts that run in Blender share. Each gets a folder, and prints what it found as JSON."""

import json
import sys
from pathlib import Path

import bpy
import numpy as np

FOLDER = Path(sys.argv[1])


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
