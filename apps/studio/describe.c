/* Tells the page what there is to control, from the recipes and the stages' tables. */
#include "apps/studio/studio.h"

static json_t *json_of_node(const Node *node) {
    if (!node || node_is_null(node))
        return json_null();
    if (node->kind == NODE_TEXT)
        return json_text(node->text);

    json_t *json = node->kind == NODE_LIST ? json_array() : json_object();
    for (size_t i = 0; node->kind == NODE_LIST && i < node->count; i++)
        json_array_append_new(json, json_of_node(node->items[i]));
    for (size_t i = 0; node->kind == NODE_MAP && i < node->count; i += 2)
        json_object_set_new(json, node->items[i]->text, json_of_node(node->items[i + 1]));
    return json;
}

static json_t *json_of_names(const char *const *names) {
    json_t *list = json_array();
    for (; names && *names; names++)
        json_array_append_new(list, json_text(*names));
    return list;
}

/* Two kinds of list have a control of their own. */
static const char *type_of(const Parameter *key) {
    static const char *const names[] = {
        [COUNT] = "count",   [NUMBER] = "number", [LENGTH] = "length",   [TIME] = "number",
        [SWITCH] = "switch", [CHOICE] = "choice", [FORMATS] = "formats", [TEXT] = "text",
        [PATH] = "text",     [INPUT] = "file",    [SPRITE] = "sprite",   [SEQUENCE] = "frames",
        [COLOUR] = "colour", [PAGE] = "page",     [LIST] = "list"};
    if (key->fields == ink_fields)
        return "inks";
    return key->fields == crop_fields ? "crop" : names[key->type];
}

static json_t *describe_key(Pool *pool, const Parameter *key) {
    json_t *fields = json_array();
    for (const Parameter *field = key->fields; field && field->name; field++)
        json_array_append_new(fields, describe_key(pool, field));

    const double *usual = key->usual;
    return json_pack("{ss ss ss so sb sf sf so so so ss? ss? sf}", "name", key->name, "type", type_of(key),
                     "help", key->help, "fallback", json_of_node(spell_out_fallback(pool, key)), "optional",
                     parameter_may_be_unset(key), "least", key->least, "most", key->most, "choices",
                     json_of_names(key->choices), "fields", fields, "usual",
                     usual[2] > 0 ? json_pack("[fff]", usual[0], usual[1], usual[2]) : json_null(), "unit",
                     key->type == TIME ? "s" : key->unit, "excludes", key->excludes, "step", key->step);
}

static json_t *describe_params(const Recipe *recipe, const Spelling *spelling) {
    json_t *params = json_array();
    for (size_t i = 0; i < recipe->variables.count; i += 2) {
        const Binding *binding = &spelling->params[i / 2];
        if (binding->key)
            json_array_append_new(
                params, json_pack("{so so so ss so}", "name", json_text(recipe->variables.items[i]->text),
                                  "help", json_of_node(node_find(recipe->params->items[i + 1], "help")),
                                  "value", json_of_node(binding->value), "stage", binding->stage->name, "key",
                                  describe_key(recipe->pool, binding->key)));
    }
    return params;
}

/* --set reaches every use of a stage, so only the first is described. */
static bool is_first_use(const Recipe *recipe, size_t index) {
    for (size_t earlier = 0; earlier < index; earlier++)
        if (recipe->uses[earlier].stage == recipe->uses[index].stage)
            return false;
    return true;
}

static json_t *describe_stages(const Recipe *recipe, const Spelling *spelling) {
    json_t *stages = json_array();
    for (size_t i = 0; i < recipe->use_count; i++) {
        const Stage *stage = recipe->uses[i].stage;
        if (!is_first_use(recipe, i))
            continue;

        json_t *keys = json_array();
        for (const Parameter *key = stage->parameters; key->name; key++)
            json_array_append_new(keys, describe_key(recipe->pool, key));
        const bool only_writes = stage_parameter(stage, "formats") && !(stage->traits & SHOWING);
        json_array_append_new(stages,
                              json_pack("{ss ss? ss sb so so}", "name", stage->name, "heading",
                                        stage->heading, "about", stage->about, "onlyWrites", only_writes,
                                        "keys", keys, "settings", json_of_node(spelling->settings[i])));
    }
    return stages;
}

bool route_describe(Studio *studio, Exchange *exchange, const json_t *asked) {
    PageJob job;
    Spelling spelling;
    if (!job_open(studio, &exchange->pool, asked, &job) || !job_spell_out(&job, &spelling))
        return false;

    const Recipe *recipe = &job.recipe;
    return reply_json(
        exchange,
        json_pack("{so so so so so sI ss so}", "name", json_text(stem_of(recipe->pool, recipe->path)),
                  "about", json_text(recipe->about), "pictureParam", json_text(picture_param(recipe)),
                  "params", describe_params(recipe, &spelling), "stages", describe_stages(recipe, &spelling),
                  "seed", (json_int_t)job.flags.seed, "quality", qualities[job.flags.quality], "qualities",
                  json_of_names(qualities)));
}

static json_t *describe_shipped(const Studio *studio, Pool *pool) {
    const glob_t *paths = list_shipped_recipes(pool);
    json_t *recipes = json_array();
    for (size_t i = 0; paths && i < paths->gl_pathc; i++) {
        Recipe recipe;
        Spelling spelling;
        if (!recipe_open(pool, paths->gl_pathv[i], &recipe) ||
            !recipe_spell_out(&recipe, studio->current, &spelling))
            continue;

        /* The page sorts recipes by what they make on the way. */
        unsigned made = 0;
        for (size_t use = 0; use < recipe.use_count; use++)
            made |= recipe.uses[use].stage->gives;
        const char *family = made & CLIP      ? "clip"
                             : made & SCENE   ? "scene"
                             : made & PICTURE ? "picture"
                                              : "points";
        json_array_append_new(recipes,
                              json_pack("{so so so ss}", "name", json_text(stem_of(pool, recipe.path)),
                                        "about", json_text(recipe.about), "pictureParam",
                                        json_text(picture_param(&recipe)), "family", family));
    }
    return recipes;
}

static json_t *describe_colour(const char *name, unsigned hex) {
    return json_pack("{ss so}", "name", name, "colour", json_sprintf("#%06x", hex));
}

static json_t *describe_colour_lists(void) {
    json_t *lists = json_array();
    for (const ColourList *list = colour_lists; list < colour_lists + COLOUR_LIST_COUNT; list++) {
        json_t *colours = json_array();
        for (int i = 0; i < list->count; i++)
            json_array_append_new(colours, describe_colour(list->colours[i].name, list->colours[i].hex));
        json_array_append_new(
            lists, json_pack("{ss ss so}", "name", list->name, "about", list->about, "colours", colours));
    }
    return lists;
}

static json_t *describe_ink_sets(void) {
    json_t *sets = json_object();
    for (const char *const *name = ink_set_names; *name; name++) {
        const InkEntry word = {*name, .color.rgb = {NAN}};
        Palette palette = {0};
        palette_from_list(&(Context){0}, &palette, (InkList){&word, 1}, (InkList){0},
                          colour_from_hex(0xffffff));

        json_t *inks = json_array();
        for (int i = 0; i < palette.count; i++)
            json_array_append_new(
                inks, describe_colour(palette.inks[i].name, colour_to_hex(palette.inks[i].colour)));
        json_object_set_new(sets, *name, inks);
    }
    return sets;
}

static bool is_from_flag(const Node *node) {
    return !strncmp(node->source, "--", 2) && !node_is_null(node);
}

/* What the command line has set, as the page keeps such things. */
static json_t *describe_flags(const Recipe *recipe, const Spelling *spelling, const char *id,
                              const Flags *flags) {
    json_t *params = json_object(), *keys = json_object(), *own = json_object();
    for (size_t i = 0; i < recipe->variables.count; i += 2)
        if (spelling->params[i / 2].key && is_from_flag(recipe->variables.items[i + 1]))
            json_object_set_new(params, recipe->variables.items[i]->text,
                                json_of_node(spelling->params[i / 2].value));

    for (size_t use = 0; use < recipe->use_count; use++) {
        const Node *settings = spelling->settings[use];
        for (size_t i = 0; i < settings->count; i += 2)
            if (is_from_flag(settings->items[i + 1]))
                json_object_set_new(keys,
                                    pool_print(recipe->pool, "%s.%s", recipe->uses[use].stage->name,
                                               settings->items[i]->text),
                                    json_of_node(settings->items[i + 1]));
    }

    if (flags->seed || node_find(&recipe->flags, "seed"))
        json_object_set_new(own, "seed", json_sprintf("%ld", flags->seed));
    if (flags->quality || node_find(&recipe->flags, "quality"))
        json_object_set_new(own, "quality", json_string(qualities[flags->quality]));
    return json_pack("{so so so so}", "recipe", json_text(id), "params", params, "keys", keys, "flags", own);
}

const char *describe_start(const Studio *studio, const Recipe *recipe, const char *id, const Flags *flags) {
    Pool *pool = recipe->pool;
    Spelling spelling;
    if (!recipe_spell_out(recipe, studio->current, &spelling))
        return NULL;

    json_t *pages = json_array();
    for (const NamedPage *page = named_pages; page->name; page++)
        json_array_append_new(pages, json_string(page->name));
    return json_to_text(pool, json_pack("{so so so so so so so sI}", "uploads",
                                        json_text(studio->uploads.folder), "data", json_text(studio->data),
                                        "draft", describe_flags(recipe, &spelling, id, flags), "recipes",
                                        describe_shipped(studio, pool), "colourLists",
                                        describe_colour_lists(), "inkSets", describe_ink_sets(), "pages",
                                        pages, "uploadLimit", (json_int_t)MAX_UPLOAD_BYTES));
}
