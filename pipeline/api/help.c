/* Help for the terminal, and the reference page. Both come from the recipes and the stage tables. */
#include "apps/cli/cli.h"

void print_usage(FILE *file) {
    fputs(
        "dotwork: stipple pictures, animate them and scatter objects, from recipes\n"
        "\n"
        "  dotwork PICTURE... [FLAG]...     stipple each in CMYK, or by --recipe NAME\n"
        "  dotwork VIDEO... [FLAG]...       stipple each as an MP4, with its sound\n"
        "  dotwork studio [PICTURE|RECIPE]  choose by eye, on a local page; --port N --no-open --memory MB\n"
        "  dotwork run RECIPE [FLAG]...     run a shipped recipe, or a recipe file\n"
        "  dotwork run RECIPE --help        list that recipe's params\n"
        "  dotwork check RECIPE [FLAG]...   find what would stop a run, and write nothing\n"
        "  dotwork measure POINTS.csv       score a point set and draw its spectrum\n"
        "  dotwork split FILM [--parts N]   print a command for each part between its cuts\n"
        "  dotwork join FILM PART...        join those parts, with the film's sound\n"
        "  dotwork recipes                  list the shipped recipes\n"
        "  dotwork new RECIPE [FILE]        copy a shipped recipe, to change it\n"
        "  dotwork stages [NAME]            list the stages, or one stage's keys\n"
        "  dotwork inks [LIST or FILE]      list the named inks and colours\n"
        "  dotwork reference | schema       print the reference page, or a JSON Schema for recipes\n"
        "  dotwork --samples                print the folder of the sample pictures\n"
        "  dotwork --version | --help\n"
        "\n"
        "Flags:\n"
        "  --PARAM VALUE                    set one of the recipe's params\n"
        "  --set STAGE.KEY=VALUE            set any key of any stage\n"
        "  --out DIR                        folder for the results (default: output)\n"
        "  --name NAME                      what they are called (default: as the picture or recipe)\n"
        "  --recipe NAME                    for pictures: a shipped recipe or a file (default: cmyk)\n"
        "  --seed N                         the same seed gives the same result (default: 0)\n"
        "  --quality draft|normal|best      trade time for quality\n"
        "  --threads N                      default: one for each core, within the CPU quota\n"
        "  --backend auto|cpu|cuda          where to solve\n"
        "  --simd auto|portable|avx2|avx512 force an instruction set\n"
        "  --quiet                          no progress bar or summary\n"
        "\n"
        "Example: dotwork photo.jpg --points 50000\n",
        file);
}

static void print_value(const Node *node) {
    fputs(node->text, stdout);
    for (size_t i = 0; i < node->count; i++) {
        if (i)
            putchar(node->kind == NODE_MAP && i % 2 ? '=' : ',');
        print_value(node->items[i]);
    }
}

static void print_params(const Recipe *recipe, bool markdown) {
    for (size_t i = 0; i < recipe->variables.count; i += 2) {
        const Node *help = node_find(recipe->params->items[i + 1], "help"),
                   *value = recipe->variables.items[i + 1];
        printf(markdown ? "| `--%s` | %s | `" : "  --%-12s %s (default: ", recipe->variables.items[i]->text,
               help ? help->text : "");
        if (node_is_null(value))
            fputs("none", stdout);
        print_value(value);
        puts(markdown ? "` |" : ")");
    }
}

void print_recipe_help(const Recipe *recipe) {
    printf("%s\n\n", recipe->about);
    print_params(recipe, false);
    fputs("\nAny key of its stages can be set with --set STAGE.KEY=VALUE; see dotwork stages NAME.\nStages:",
          stdout);
    for (size_t i = 0; i < recipe->use_count; i++)
        printf(" %s", recipe->uses[i].stage->name);
    putchar('\n');
}

static void print_type(const Parameter *parameter) {
    static const char *const names[] = {[COUNT] = "whole number",
                                        [NUMBER] = "number",
                                        [LENGTH] = "length",
                                        [TIME] = "time",
                                        [SWITCH] = "true or false",
                                        [CHOICE] = "one of",
                                        [FORMATS] = "any of",
                                        [TEXT] = "text",
                                        [PATH] = "path",
                                        [INPUT] = "file",
                                        [SPRITE] = "file, or",
                                        [COLOUR] = "colour",
                                        [PAGE] = "page",
                                        [SEQUENCE] = "path",
                                        [LIST] = "list"};
    const char *unit = parameter->type == LENGTH ? "mm" : "";
    fputs(names[parameter->type], stdout);
    for (int i = 0; parameter->choices && parameter->choices[i]; i++)
        printf("%s %s", i ? "," : "", parameter->choices[i]);

    if (parameter->most > parameter->least)
        printf("%s %.10g%s to %.10g%s", parameter->type == LIST ? " of" : ",", parameter->least, unit,
               parameter->most, unit);
}

static void print_keys(const Parameter *table, const char *prefix, bool markdown) {
    for (const Parameter *parameter = table; parameter->name; parameter++) {
        char name[96];
        snprintf(name, sizeof name, "%s%s", prefix, parameter->name);
        printf(markdown ? "| `%s` | %s | " : "  %s\n      %s\n      ", name, parameter->help);
        print_type(parameter);
        if (parameter->fallback)
            printf(markdown ? " | `%s` |\n" : "; default: %s\n", parameter->fallback);
        else
            puts(markdown ? " | required |" : "; required");
        snprintf(name, sizeof name, "%s%s[].", prefix, parameter->name);
        if (parameter->fields)
            print_keys(parameter->fields, name, markdown);
    }
}

static void print_values(const char *verb, unsigned types) {
    const char *joint = verb;
    for (int type = 0; type < VALUE_TYPE_COUNT; type++) {
        if (!has_type(types, type))
            continue;
        printf(" %s %s", joint, value_types[type].name);
        joint = "and";
    }
    if (types)
        putchar('.');
}

static void print_stage(const Stage *stage, bool markdown) {
    printf(markdown ? "\n### %s\n\n%s." : "%s: %s.", stage->name, stage->about);
    print_values("Needs", stage->needs);
    print_values("May use", stage->may_use);
    print_values("Gives", stage->gives);
    puts(markdown ? "\n\n| Key | Meaning | Type | Default |\n|---|---|---|---|" : "\n");
    print_keys(stage->parameters, "", markdown);
}

bool print_stages(Context *context, const char *name) {
    if (!name) {
        for (const Stage *const *stage = all_stages; *stage; stage++)
            printf("%-12s %s\n", (*stage)->name, (*stage)->about);
        return true;
    }

    const Stage *stage = stage_find(context, name);
    if (stage)
        print_stage(stage, false);
    return stage;
}

static bool print_shipped(Pool *pool, bool markdown) {
    const glob_t *paths = list_shipped_recipes(pool);
    if (!paths)
        return false;

    for (size_t i = 0; i < paths->gl_pathc; i++) {
        Recipe recipe;
        if (!recipe_open(pool, paths->gl_pathv[i], &recipe))
            return false;
        printf(markdown ? "\n### `%s`\n\n%s.\n\n| Flag | Meaning | Default |\n|---|---|---|\n" : "%-16s %s\n",
               stem_of(pool, recipe.path), recipe.about);
        if (markdown)
            print_params(&recipe, true);
    }
    return true;
}

bool print_recipes(Pool *pool) {
    return print_shipped(pool, false);
}

bool print_reference(Pool *pool) {
    puts("# Reference\n\nGenerated by `make reference`. [Recipes](recipes.md) explains the types.\n");
    puts("## Shipped recipes");
    if (!print_shipped(pool, true))
        return false;

    puts("\n## Stages");
    for (const Stage *const *stage = all_stages; *stage; stage++)
        print_stage(*stage, true);
    return true;
}
