"""Installs the add-on, and uses it on a sphere that is moved, mirrored and smoothed by a modifier."""

import shutil
import sys
import time
from types import SimpleNamespace

import bpy
import numpy as np
from mathutils.bvhtree import BVHTree
from user import ADD_ON, FOLDER, TEMPORARY, add_model, install, instances, report


def make_scene():
    bpy.data.batch_remove([*bpy.data.objects, *bpy.data.meshes])
    trees, stones = bpy.data.collections.new('Trees, "tall" #1 $é🌲'), bpy.data.collections.new("Stones")
    for collection in trees, stones:
        bpy.context.scene.collection.children.link(collection)
    add_model(trees, "fir", (40, 0, 0))
    add_model(trees, "pine", (50, 0, 0))
    add_model(stones, "stone", (60, 0, 0))

    bpy.ops.mesh.primitive_uv_sphere_add(radius=10, location=(3, -4, 5), rotation=(0, 0, 0.7))
    globe = bpy.context.object
    globe.name, globe.scale = "Globe", (-1, 1, 0.8)
    globe.modifiers.new("smooth", "SUBSURF").render_levels = 1
    globe.vertex_groups.new(name="unused")
    north = [vertex.index for vertex in globe.data.vertices if vertex.co.z > 3]
    globe.vertex_groups.new(name="north").add(north, 1, "REPLACE")

    for collection, share, lean in (trees, 3, 0), (stones, 2, 1):
        bpy.ops.dotwork.add_kind()
        kind = globe.dotwork.kinds[-1]
        kind.collection, kind.share, kind.lean, kind.footprint = collection, share, lean, 0.02
    globe.dotwork.kinds[0].density, globe.dotwork.kinds[0].size = "north", (2, 3)
    return globe


def fault_of(operator):
    try:
        operator()
    except RuntimeError as fault:
        return str(fault)
    return None


def nearest_on(globe, places):
    mesh = globe.evaluated_get(bpy.context.evaluated_depsgraph_get()).data
    corners = [globe.matrix_world @ vertex.co for vertex in mesh.vertices]
    tree = BVHTree.FromPolygons(corners, [list(triangle.vertices)[::-1] for triangle in mesh.loop_triangles])
    found = [tree.find_nearest(place) for place in places]
    return np.array([one[3] for one in found]), np.array([one[1] for one in found])


def press_the_button(event):
    """Blender sends no events without a window, so this plays its part. Returns each answer."""
    operator_class = sys.modules[f"{ADD_ON}.operators"].Scatter
    methods = {name: value for name, value in vars(operator_class).items() if callable(value)}
    operator = type("Pressed", (), {**methods, "report": lambda *words: None})()
    calls = dict.fromkeys(
        ["event_timer_add", "event_timer_remove", "modal_handler_add"], lambda *a, **k: None
    )
    context = SimpleNamespace(
        **{
            name: getattr(bpy.context, name)
            for name in ("object", "scene", "preferences", "evaluated_depsgraph_get")
        },
        window=None,
        window_manager=SimpleNamespace(**calls),
        workspace=SimpleNamespace(status_text_set=lambda text: None),
    )

    answers = [*operator.invoke(context, None)]
    while answers[-1] not in ("FINISHED", "CANCELLED"):
        answers += operator.modal(context, SimpleNamespace(type=event))
        time.sleep(0.005)
    assert not operator.job.is_running() and not list(TEMPORARY.glob("dotwork*"))
    return answers


assert not shutil.which("dotwork")
install(sys.argv[2])
globe = make_scene()
globe.dotwork.kinds[1].density = "south"
faults = [fault_of(bpy.ops.dotwork.scatter)]
globe.dotwork.kinds[1].density = ""

globe.dotwork.count = 50_000
started = time.monotonic()
bpy.ops.dotwork.scatter()
bpy.context.view_layer.update()
seconds = time.monotonic() - started
names, matrices = instances()
gaps, normals = nearest_on(globe, matrices[:, :3, 3])
np.savez(FOLDER / "first.npz", names=names, matrices=matrices, gaps=gaps, normals=normals)
bpy.ops.ed.undo_push(message="first")

globe.dotwork.count = 900
answers = press_the_button("TIMER")
bpy.ops.ed.undo_push(message="second")
blocks = {kind: len(getattr(bpy.data, kind)) for kind in ("objects", "meshes", "node_groups")}
counts = [len(instances()[0])]

stopped = press_the_button("ESC")
globe.dotwork.kinds[1].footprint = 5
faults.append(fault_of(bpy.ops.dotwork.scatter))
counts.append(len(instances()[0]))
for step in bpy.ops.ed.undo, bpy.ops.ed.redo:
    step()
    counts.append(len(instances()[0]))

bpy.ops.wm.save_as_mainfile(filepath=str(FOLDER / "globe.blend"))
has_undo = "UNDO" in sys.modules[f"{ADD_ON}.operators"].Scatter.bl_options
report(
    seconds=seconds,
    faults=faults,
    answers=answers,
    stopped=stopped,
    blocks=blocks,
    counts=counts,
    has_undo=has_undo,
)
