"""The panel in the 3D view's sidebar."""

from typing import Any

import bpy

from .operators import active_surface


class DOTWORK_UL_kinds(bpy.types.UIList):
    def draw_item(
        self,
        context: bpy.types.Context,
        layout: bpy.types.UILayout,
        data: Any,
        item: Any,
        icon: int,
        active_data: Any,
        active_property: str,
    ) -> None:
        row = layout.split(factor=0.75)
        row.label(text=item.collection.name if item.collection else "Empty", icon="OUTLINER_COLLECTION")
        row.prop(item, "share", text="", emboss=False)


class DOTWORK_PT_scatter(bpy.types.Panel):
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"
    bl_category = "dotwork"
    bl_label = "Scatter"

    def draw(self, context: bpy.types.Context) -> None:
        layout, surface = self.layout, active_surface(context)
        if not surface:
            layout.label(text="Select a mesh to scatter over", icon="INFO")
            return

        settings = surface.dotwork
        layout.label(text=surface.name, icon="MESH_DATA")
        row = layout.row()
        row.template_list("DOTWORK_UL_kinds", "", settings, "kinds", settings, "active_kind", rows=3)
        buttons = row.column(align=True)
        buttons.operator("dotwork.add_kind", text="", icon="ADD")
        buttons.operator("dotwork.remove_kind", text="", icon="REMOVE")

        layout.use_property_split = True
        layout.use_property_decorate = False
        if settings.active_kind < len(settings.kinds):
            kind, box = settings.kinds[settings.active_kind], layout.box()
            box.prop(kind, "collection")
            box.prop(kind, "share")
            sizes = box.column(align=True)
            sizes.prop(kind, "size", index=0, text="Size Min")
            sizes.prop(kind, "size", index=1, text="Max")
            for name in "footprint", "lean", "clump", "max_slope":
                box.prop(kind, name)
            box.prop_search(kind, "density", surface, "vertex_groups")

        for name in "count", "seed", "quality", "flip":
            layout.prop(settings, name)
        button = layout.row()
        button.scale_y = 1.5
        button.operator("dotwork.scatter", icon="PARTICLES")


CLASSES = (DOTWORK_UL_kinds, DOTWORK_PT_scatter)
