/* Tells a host what there is to control, from the recipes and the stages' tables. */
#include "pipeline/api/json.h"
#include "pipeline/api/lacking.h"
#include "pipeline/api/topics.h"

#include <inttypes.h>

static void add_node(JsonWriter *json, const char *key, const Node *node) {
    if (!node || node->kind == NODE_TEXT) {
        add_text(json, key, node && !node_is_null(node) ? node->text : NULL);
    } else if (node->kind == NODE_LIST) {
        open_list(json, key);
        for (size_t i = 0; i < node->count; i++)
            add_node(json, NULL, node->items[i]);
        close_list(json);
    } else {
        open_map(json, key);
        for (size_t i = 0; i < node->count; i += 2)
            add_node(json, node->items[i]->text, node->items[i + 1]);
        close_map(json);
    }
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

static void add_lacks(JsonWriter *json, const Stage *stage, const Parameter *key) {
    add_text(json, "lacks", lack_of(stage->name, key->name, NULL));
    open_list(json, "lackingChoices");
    for (const char *const *choice = key->choices; choice && *choice; choice++)
        if (lack_of(stage->name, key->name, *choice))
            add_text(json, NULL, *choice);
    close_list(json);
}

static void add_key(JsonWriter *json, const char *name, Pool *pool, const Stage *stage,
                    const Parameter *key) {
    open_map(json, name);
    add_text(json, "name", key->name);
    add_text(json, "type", type_of(key));
    add_text(json, "help", key->help);
    add_node(json, "fallback", spell_out_fallback(pool, key));
    add_switch(json, "optional", parameter_may_be_unset(key));
    add_number(json, "least", key->least);
    add_number(json, "most", key->most);
    add_names(json, "choices", key->choices);

    open_list(json, "fields");
    for (const Parameter *field = key->fields; field && field->name; field++)
        add_key(json, NULL, pool, stage, field);
    close_list(json);

    if (key->usual[2] > 0)
        add_numbers(json, "usual", key->usual, 3);
    else
        add_text(json, "usual", NULL);
    add_text(json, "unit", key->type == TIME ? "s" : key->unit);
    add_text(json, "excludes", key->excludes);
    add_number(json, "step", key->step);
    add_text(json, "automatic", key->automatic);
    add_lacks(json, stage, key);
    close_map(json);
}

static bool only_writes(const Stage *stage) {
    return stage_parameter(stage, "formats") && (!(stage->traits & SHOWING) || stage->needs & SHEET);
}

/* `settings` are those of one use, or NULL. */
static void add_stage(JsonWriter *json, Pool *pool, const Stage *stage, const Node *settings) {
    open_map(json, NULL);
    add_text(json, "name", stage->name);
    add_text(json, "heading", stage->heading);
    add_text(json, "about", stage->about);
    add_switch(json, "onlyWrites", only_writes(stage));
    add_text(json, "lacks", lack_of(stage->name, NULL, NULL));
    open_list(json, "keys");
    for (const Parameter *key = stage->parameters; key->name; key++)
        add_key(json, NULL, pool, stage, key);
    close_list(json);
    if (settings)
        add_node(json, "settings", settings);
    close_map(json);
}

/* The name of the param that takes a recipe's picture or frames, or NULL. */
static const char *picture_param(const Recipe *recipe) {
    static const char *const names[] = {"image", "frames"};
    for (size_t n = 0; n < COUNT_OF(names); n++)
        for (size_t i = 0; i < recipe->variables.count; i += 2)
            if (same_name(recipe->variables.items[i]->text, names[n]))
                return recipe->variables.items[i]->text;
    return NULL;
}

/* By what it makes on the way. */
static const char *family_of(const Recipe *recipe) {
    unsigned made = 0;
    for (size_t use = 0; use < recipe->use_count; use++)
        made |= recipe->uses[use].stage->gives;
    if (made & CLIP)
        return "clip";
    if (made & SCENE)
        return "scene";
    return made & PICTURE ? "picture" : "points";
}

/* A stage that only writes is idle unless its format is chosen. */
static const char *lack_in(const Recipe *recipe) {
    const char *lack = NULL;
    for (size_t use = 0; use < recipe->use_count && !lack; use++)
        if (!only_writes(recipe->uses[use].stage))
            lack = lack_of(recipe->uses[use].stage->name, NULL, NULL);
    return lack;
}

static void add_heading(JsonWriter *json, const Recipe *recipe) {
    add_text(json, "name", stem_of(recipe->pool, recipe->path));
    add_text(json, "about", recipe->about);
    add_text(json, "pictureParam", picture_param(recipe));
    add_text(json, "family", family_of(recipe));
    add_text(json, "lacks", lack_in(recipe));
}

static void add_params(JsonWriter *json, const Recipe *recipe, const Spelling *spelling) {
    open_list(json, "params");
    for (size_t i = 0; i < recipe->variables.count; i += 2) {
        const Binding *binding = &spelling->params[i / 2];
        if (!binding->key)
            continue;
        open_map(json, NULL);
        add_text(json, "name", recipe->variables.items[i]->text);
        add_node(json, "help", node_find(recipe->params->items[i + 1], "help"));
        add_node(json, "value", binding->value);
        add_text(json, "stage", binding->stage->name);
        add_key(json, "key", recipe->pool, binding->stage, binding->key);
        close_map(json);
    }
    close_list(json);
}

/* --set reaches every use of a stage, so only the first is described. */
static bool is_first_use(const Recipe *recipe, size_t index) {
    for (size_t earlier = 0; earlier < index; earlier++)
        if (recipe->uses[earlier].stage == recipe->uses[index].stage)
            return false;
    return true;
}

static void add_what_is_set(JsonWriter *json, const Recipe *recipe, const Spelling *spelling,
                            const Flags *flags) {
    Pool *pool = recipe->pool;
    open_map(json, "set");
    open_map(json, "params");
    for (size_t i = 0; i < recipe->variables.count; i += 2)
        if (spelling->params[i / 2].key && is_from_flag(recipe->variables.items[i + 1]))
            add_node(json, recipe->variables.items[i]->text, spelling->params[i / 2].value);
    close_map(json);

    open_map(json, "keys");
    for (size_t use = 0; use < recipe->use_count; use++) {
        const Node *settings = spelling->settings[use];
        for (size_t i = 0; is_first_use(recipe, use) && i < settings->count; i += 2)
            if (is_from_flag(settings->items[i + 1]))
                add_node(json,
                         pool_print(pool, "%s.%s", recipe->uses[use].stage->name, settings->items[i]->text),
                         settings->items[i + 1]);
    }
    close_map(json);

    open_map(json, "flags");
    if (flags->seed || node_find(&recipe->flags, "seed"))
        add_text(json, "seed", pool_print(pool, "%" PRId64, flags->seed));
    if (flags->quality || node_find(&recipe->flags, "quality"))
        add_text(json, "quality", qualities[flags->quality]);
    close_map(json);
    close_map(json);
}

bool describe_recipe(const Question *question) {
    Recipe recipe;
    Spelling spelling;
    Flags flags;
    if (!job_read_flags(question->job, question->pool, &flags) ||
        !spell_out_recipe(question, &recipe, &spelling))
        return false;

    JsonWriter json = {.file = question->file};
    open_map(&json, NULL);
    add_heading(&json, &recipe);
    add_params(&json, &recipe, &spelling);
    open_list(&json, "stages");
    for (size_t i = 0; i < recipe.use_count; i++)
        if (is_first_use(&recipe, i))
            add_stage(&json, recipe.pool, recipe.uses[i].stage, spelling.settings[i]);
    close_list(&json);

    add_number(&json, "seed", (double)flags.seed);
    add_text(&json, "quality", qualities[flags.quality]);
    add_names(&json, "qualities", qualities);
    add_what_is_set(&json, &recipe, &spelling, &flags);
    close_map(&json);
    return true;
}

static void add_ink(JsonWriter *json, const char *name, Colour colour) {
    open_map(json, NULL);
    add_text(json, "name", name);
    add_colour(json, "colour", colour);
    close_map(json);
}

static void add_colour_lists(JsonWriter *json) {
    open_list(json, "colourLists");
    for (const ColourList *list = colour_lists; list < colour_lists + COLOUR_LIST_COUNT; list++) {
        open_map(json, NULL);
        add_text(json, "name", list->name);
        add_text(json, "about", list->about);
        open_list(json, "colours");
        for (int i = 0; i < list->count; i++)
            add_ink(json, list->colours[i].name, colour_from_hex(list->colours[i].hex));
        close_list(json);
        close_map(json);
    }
    close_list(json);
}

static void add_ink_sets(JsonWriter *json) {
    open_map(json, "inkSets");
    for (const char *const *name = ink_set_names; *name; name++) {
        const InkEntry word = {*name, .color.rgb = {NAN}};
        Palette palette = {0};
        palette_from_list(&(Context){0}, &palette, (InkList){&word, 1}, (InkList){0},
                          colour_from_hex(0xffffff));

        open_list(json, *name);
        for (int i = 0; i < palette.count; i++)
            add_ink(json, palette.inks[i].name, palette.inks[i].colour);
        close_list(json);
    }
    close_map(json);
}

bool describe_catalogue(const Question *question) {
    Shelf shelf;
    if (!shelf_list(question->pool, &shelf))
        return false;

    JsonWriter json = {.file = question->file};
    open_map(&json, NULL);
    add_text(&json, "data", shelf.data);
    open_list(&json, "recipes");
    for (size_t i = 0; i < shelf.names.count; i++) {
        Recipe recipe;
        if (!shelf_open(&shelf, (int)i, &recipe))
            continue;
        open_map(&json, NULL);
        add_heading(&json, &recipe);
        close_map(&json);
    }
    close_list(&json);

    open_list(&json, "stages");
    for (const Stage *const *stage = all_stages; *stage; stage++)
        add_stage(&json, question->pool, *stage, NULL);
    close_list(&json);

    add_colour_lists(&json);
    add_ink_sets(&json);
    open_list(&json, "pages");
    for (const NamedPage *page = named_pages; page->name; page++)
        add_text(&json, NULL, page->name);
    close_list(&json);
    open_map(&json, "pageSizes");
    for (const NamedPage *page = named_pages; page->name; page++)
        add_numbers(&json, page->name, (double[]){page->width, page->height}, 2);
    close_map(&json);
    close_map(&json);
    return true;
}
