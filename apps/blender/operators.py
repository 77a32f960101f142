"""What the buttons do."""

import time

import bpy

from .dotwork import Error
from .job import Scattering
from .result import SURFACE_KEY, set_result
from .settings import MOST_KINDS


def active_surface(context: bpy.types.Context) -> bpy.types.Object | None:
    """The active mesh, or the surface of the scatter that is active."""
    active = context.object
    surface = active and (active.get(SURFACE_KEY) or active)
    return surface if surface and surface.type == "MESH" else None


class OnSurface:
    bl_options = {"UNDO"}

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return active_surface(context) is not None and context.mode != "EDIT_MESH"


class AddKind(OnSurface, bpy.types.Operator):
    """Add a kind of object to scatter"""

    bl_idname = "dotwork.add_kind"
    bl_label = "Add Kind"

    def execute(self, context: bpy.types.Context) -> set[str]:
        surface = active_surface(context)
        assert surface
        if len(surface.dotwork.kinds) == MOST_KINDS:
            self.report({"ERROR"}, f"A surface takes at most {MOST_KINDS} kinds")
            return {"CANCELLED"}
        surface.dotwork.kinds.add()
        surface.dotwork.active_kind = len(surface.dotwork.kinds) - 1
        return {"FINISHED"}


class RemoveKind(OnSurface, bpy.types.Operator):
    """Remove this kind"""

    bl_idname = "dotwork.remove_kind"
    bl_label = "Remove Kind"

    def execute(self, context: bpy.types.Context) -> set[str]:
        surface = active_surface(context)
        assert surface
        surface.dotwork.kinds.remove(surface.dotwork.active_kind)
        surface.dotwork.active_kind = max(0, surface.dotwork.active_kind - 1)
        return {"FINISHED"}


class Scatter(OnSurface, bpy.types.Operator):
    """Scatter the kinds over this surface, in place of its last scatter"""

    bl_idname = "dotwork.scatter"
    bl_label = "Scatter"

    def start(self, context: bpy.types.Context) -> bool:
        # Undo may replace the object meanwhile, so only its name is kept.
        surface = active_surface(context)
        assert surface
        self.surface_name, self.started = surface.name, time.monotonic()
        try:
            self.job = Scattering(context, surface)
        except Error as fault:
            self.report({"ERROR"}, str(fault))
            return False
        return True

    def finish(self) -> set[str]:
        try:
            table, warnings = self.job.result()
            surface = bpy.data.objects.get(self.surface_name)
            collections = [bpy.data.collections.get(name) for name in self.job.collections]
            if not surface or not all(collections):
                raise Error("The surface or a collection was renamed or removed meanwhile")
            set_result(surface, table, collections)
        except Error as fault:
            self.report({"ERROR"}, str(fault))
            return {"CANCELLED"}
        finally:
            self.job.close()
        for warning in warnings:
            self.report({"WARNING"}, warning)
        self.report(
            {"INFO"}, f"Scattered {len(table['id'])} objects in {time.monotonic() - self.started:.1f} s"
        )
        return {"FINISHED"}

    def execute(self, context: bpy.types.Context) -> set[str]:
        """For scripts, which wait."""
        return self.finish() if self.start(context) else {"CANCELLED"}

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        """For the button. Blender stays usable, and asks now and then whether the job has ended."""
        if not self.start(context):
            return {"CANCELLED"}
        self.timer = context.window_manager.event_timer_add(0.1, window=context.window)
        context.window_manager.modal_handler_add(self)
        context.workspace.status_text_set(f"Scattering over {self.surface_name}; Esc stops it")
        return {"RUNNING_MODAL"}

    def modal(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        if event.type == "ESC":
            self.cancel(context)
            return {"CANCELLED"}
        if event.type != "TIMER" or self.job.is_running():
            return {"PASS_THROUGH"}
        self.stop_waiting(context)
        return self.finish()

    def stop_waiting(self, context: bpy.types.Context) -> None:
        context.window_manager.event_timer_remove(self.timer)
        if context.workspace:
            context.workspace.status_text_set(None)

    def cancel(self, context: bpy.types.Context) -> None:
        self.stop_waiting(context)
        self.job.close()


CLASSES = (AddKind, RemoveKind, Scatter)
