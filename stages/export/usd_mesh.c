#include "stages/export/usd_mesh.h"

#include <string.h>

typedef struct {
    Context *context;
    FILE *file;
    const SceneExport *export;
    const Mesh *mesh;
    const Material *material;
    char path[300]; /* of the material */
} UsdPart;

static void put_shader(const UsdPart *part, const char *name, const char *id) {
    fprintf(part->file, "def Shader \"%s\" {\nuniform token info:id = \"%s\"\n", name, id);
}

static void put_reader(const UsdPart *part, const char *primvar, const char *type) {
    char id[32];
    snprintf(id, sizeof id, "UsdPrimvarReader_%s", type);
    put_shader(part, primvar, id);
    fprintf(part->file, "string inputs:varname = \"%s\"\n%s outputs:result\n}\n", primvar, type);
}

static void put_texture(const UsdPart *part, TextureUse use, const char *name, const float *scale,
                        float bias) {
    const int index = texture_set_find(&part->export->textures, part->mesh, part->material, use);
    if (index < 0)
        return;

    char suffix[32];
    texture_suffix(&part->export->textures, index, suffix, sizeof suffix);
    put_shader(part, name, "UsdUVTexture");
    fprintf(part->file,
            "asset inputs:file = @@@./%s%s@@@\nfloat2 inputs:st.connect = <%s/st.outputs:result>\n"
            "token inputs:sourceColorSpace = \"%s\"\ntoken inputs:wrapS = \"repeat\"\ntoken inputs:wrapT = "
            "\"repeat\"\n"
            "float4 inputs:scale = (%.5g,%.5g,%.5g,%.5g)\nfloat4 inputs:bias = (%g,%g,%g,0)\n"
            "float3 outputs:rgb\nfloat outputs:g\nfloat outputs:b\nfloat outputs:a\n}\n",
            part->export->name, suffix, part->path,
            use == BASE_TEXTURE || use == GLOW_TEXTURE ? "sRGB" : "raw", scale[0], scale[1], scale[2],
            scale[3], bias, bias, bias);
}

static void put_link(const UsdPart *part, const char *input, const char *output) {
    fprintf(part->file, "%s.connect = <%s/%s>\n", input, part->path, output);
}

static void put_surface(const UsdPart *part, Vec3 colour, bool reads_colours) {
    const Material *material = part->material;
    const int *textures = material->textures;
    FILE *file = part->file;
    put_shader(part, "surface", "UsdPreviewSurface");
    fprintf(
        file,
        "color3f inputs:diffuseColor = (%.5g,%.5g,%.5g)\ncolor3f inputs:emissiveColor = (%.5g,%.5g,%.5g)\n"
        "float inputs:metallic = %.4g\nfloat inputs:roughness = %.4g\ntoken outputs:surface\n",
        colour.x, colour.y, colour.z, material->glow[0], material->glow[1], material->glow[2],
        material->metallic, material->roughness);

    if (textures[BASE_TEXTURE] || reads_colours)
        put_link(part, "color3f inputs:diffuseColor",
                 textures[BASE_TEXTURE] ? "base.outputs:rgb" : "displayColor.outputs:result");
    if (textures[GLOW_TEXTURE])
        put_link(part, "color3f inputs:emissiveColor", "glow.outputs:rgb");
    if (textures[NORMAL_TEXTURE])
        put_link(part, "normal3f inputs:normal", "bumps.outputs:rgb");
    if (textures[ROUGHNESS_TEXTURE]) {
        put_link(part, "float inputs:roughness", "finish.outputs:g");
        put_link(part, "float inputs:metallic", "finish.outputs:b");
    }

    if (material->alpha != ALPHA_IGNORED)
        fprintf(file, "float inputs:opacity = %.4g\n", material->colour[3]);
    if (material->alpha != ALPHA_IGNORED && textures[BASE_TEXTURE])
        put_link(part, "float inputs:opacity", "base.outputs:a");
    if (material->alpha == ALPHA_CUTS_OUT)
        fprintf(file, "float inputs:opacityThreshold = %.4g\n", material->alpha_cutoff);
    fputs("}\n", file);
}

/* With `reads_colours`, its colour is the primvar displayColor, unless it has a texture. */
static void put_material(UsdPart *part, const char *parent, const char *name, Vec3 colour,
                         bool reads_colours) {
    const Material *material = part->material;
    snprintf(part->path, sizeof part->path, "%s/%s", parent, name);
    fprintf(part->file, "def Material \"%s\" {\n", name);
    put_link(part, "token outputs:surface", "surface.outputs:surface");
    put_surface(part, colour, reads_colours);

    put_texture(part, BASE_TEXTURE, "base", (float[]){colour.x, colour.y, colour.z, material->colour[3]}, 0);
    put_texture(part, GLOW_TEXTURE, "glow",
                (float[]){material->glow[0], material->glow[1], material->glow[2], 1}, 0);
    put_texture(part, NORMAL_TEXTURE, "bumps", (float[]){2, 2, 2, 1}, -1);
    put_texture(part, ROUGHNESS_TEXTURE, "finish", (float[]){1, material->roughness, material->metallic, 1},
                0);
    if (part->mesh->uvs)
        put_reader(part, "st", "float2");
    if (reads_colours && !material->textures[BASE_TEXTURE])
        put_reader(part, "displayColor", "float3");
    fputs("}\n", part->file);
}

typedef enum { POINTS, NORMALS, UVS, COLOURS } VertexArray;

static void put_vertices(const UsdPart *part, VertexArray array, size_t first, size_t end, Vec3 colour) {
    static const char *const names[] = {[POINTS] = "point3f[] points",
                                        [NORMALS] = "normal3f[] normals",
                                        [UVS] = "texCoord2f[] primvars:st",
                                        [COLOURS] = "color3f[] primvars:displayColor"};
    const Mesh *mesh = part->mesh;
    fprintf(part->file, "%s = [", names[array]);
    for (size_t v = first; v < end && context_continues(part->context); v++) {
        usd_put_comma(part->file, v - first);
        if (array == POINTS)
            usd_put_vector(part->file, mesh->positions[v], 9);
        else if (array == UVS)
            fprintf(part->file, "(%.6g,%.6g)", mesh->uvs[2 * v], 1 - mesh->uvs[2 * v + 1]);
        else
            usd_put_vector(part->file,
                           array == NORMALS ? mesh->normals[v] : times(colour, vertex_linear_colour(mesh, v)),
                           3);
    }
    fputs(array == POINTS ? "]\n" : "] (interpolation = \"vertex\")\n", part->file);
}

/* A part's vertices are one run. */
static void put_geometry(const UsdPart *part, const MeshPart *run, Vec3 colour) {
    const Mesh *mesh = part->mesh;
    const uint32_t *corners = mesh->triangles + 3 * run->first;
    uint32_t first = UINT32_MAX, last = 0;
    for (size_t i = 0; i < 3 * run->count; i++) {
        first = corners[i] < first ? corners[i] : first;
        last = corners[i] > last ? corners[i] : last;
    }
    Bounds bounds = NO_BOUNDS;
    for (size_t v = first; v <= last; v++)
        bounds = bounds_with(bounds, mesh->positions[v]);
    usd_put_extent(part->file, bounds);

    fputs("int[] faceVertexCounts = [", part->file);
    for (size_t t = 0; t < run->count; t++)
        fputs(!t ? "3" : t % 60 ? ",3" : ",\n3", part->file);
    fputs("]\nint[] faceVertexIndices = [", part->file);
    for (size_t i = 0; i < 3 * run->count && context_continues(part->context); i++) {
        usd_put_comma(part->file, i);
        fprintf(part->file, "%u", corners[i] - first);
    }
    fputs("]\n", part->file);

    const bool has[] = {
        [POINTS] = true, [NORMALS] = mesh->normals, [UVS] = mesh->uvs, [COLOURS] = mesh->colour_set_count};
    for (VertexArray array = POINTS; array <= COLOURS; array++)
        if (has[array])
            put_vertices(part, array, first, (size_t)last + 1, colour);
}

/* A plain white part takes its colour from its instance, in viewers that ask for the preview material. Others
 * get the mean, because some cannot pass an instancer's primvars on. */
static bool takes_instance_colour(const Mesh *mesh, const Material *material) {
    return !material->is_untinted && !material->textures[BASE_TEXTURE] && !mesh->colour_set_count &&
           material->colour[0] == 1 && material->colour[1] == 1 && material->colour[2] == 1;
}

bool usd_put_parts(Context *context, FILE *file, const SceneExport *export, const Mesh *mesh,
                   const char *path, const Vec3 *tint) {
    for (int p = 0; p < mesh->part_count && context_continues(context); p++) {
        UsdPart part = {context, file, export, mesh, .material = &mesh->materials[mesh->parts[p].material]};
        const Vec3 colour = tinted_colour(part.material, tint ? *tint : (Vec3){1, 1, 1});
        const bool varies = tint && takes_instance_colour(mesh, part.material);

        /* Some programs show a material's name without its path. */
        char name[32], material[128], preview[144];
        if (!p || part.material->is_untinted)
            snprintf(name, sizeof name, "%s", p ? "trunk" : tint ? "body" : "ground");
        else
            snprintf(name, sizeof name, "part%d", p + 1);
        snprintf(material, sizeof material, "%s_%s", strrchr(path, '/') + 1, name);
        snprintf(preview, sizeof preview, "%s_preview", material);

        fprintf(file,
                "def Mesh \"%s\" (prepend apiSchemas = [\"MaterialBindingAPI\"]) {\n"
                "uniform token subdivisionScheme = \"none\"\nuniform bool doubleSided = 1\n"
                "rel material:binding = <%s/%s>\n",
                name, path, material);
        if (varies)
            fprintf(file, "rel material:binding:preview = <%s/%s>\n", path, preview);
        else if (!mesh->colour_set_count)
            fprintf(file, "color3f[] primvars:displayColor = [(%.5g,%.5g,%.5g)]\n", colour.x, colour.y,
                    colour.z);
        put_geometry(&part, &mesh->parts[p], colour);
        fputs("}\n", file);

        put_material(&part, path, material, colour, mesh->colour_set_count);
        if (varies)
            put_material(&part, path, preview, colour, true);
    }
    return context_continues(context);
}
