/* Help for the terminal, and the reference page. Both come from the recipes and the stage tables. */
#include "pipeline/api/topics.h"

static void print_value(FILE *file, const Node *node) {
    fputs(node->text, file);
    for (size_t i = 0; i < node->count; i++) {
        if (i)
            fputc(node->kind == NODE_MAP && i % 2 ? '=' : ',', file);
        print_value(file, node->items[i]);
    }
}

static void print_params(FILE *file, const Recipe *recipe, bool markdown) {
    for (size_t i = 0; i < recipe->variables.count; i += 2) {
        const Node *help = node_find(recipe->params->items[i + 1], "help"),
                   *value = recipe->variables.items[i + 1];
        fprintf(file,
                markdown ? "| `--%s` | %s | `" : "  --%-12s %s (default: ", recipe->variables.items[i]->text,
                help ? help->text : "");
        if (node_is_null(value))
            fputs("none", file);
        print_value(file, value);
        fputs(markdown ? "` |\n" : ")\n", file);
    }
}

bool describe_help(const Question *question) {
    const Recipe *recipe = &question->job->recipe;
    FILE *file = question->file;
    fprintf(file, "%s\n\n", recipe->about);
    print_params(file, recipe, false);
    fputs("\nAny key of its stages can be set with --set STAGE.KEY=VALUE; see dotwork stages NAME.\nStages:",
          file);
    for (size_t i = 0; i < recipe->use_count; i++)
        fprintf(file, " %s", recipe->uses[i].stage->name);
    fputc('\n', file);
    return true;
}

static void print_type(FILE *file, const Parameter *parameter) {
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
    fputs(names[parameter->type], file);
    for (int i = 0; parameter->choices && parameter->choices[i]; i++)
        fprintf(file, "%s %s", i ? "," : "", parameter->choices[i]);

    if (parameter->most > parameter->least)
        fprintf(file, "%s %.10g%s to %.10g%s", parameter->type == LIST ? " of" : ",", parameter->least, unit,
                parameter->most, unit);
}

static void print_keys(FILE *file, const Parameter *table, const char *prefix, bool markdown) {
    for (const Parameter *parameter = table; parameter->name; parameter++) {
        char name[96];
        snprintf(name, sizeof name, "%s%s", prefix, parameter->name);
        fprintf(file, markdown ? "| `%s` | %s | " : "  %s\n      %s\n      ", name, parameter->help);
        print_type(file, parameter);
        if (parameter->fallback)
            fprintf(file, markdown ? " | `%s` |\n" : "; default: %s\n", parameter->fallback);
        else
            fputs(markdown ? " | required |\n" : "; required\n", file);
        snprintf(name, sizeof name, "%s%s[].", prefix, parameter->name);
        if (parameter->fields)
            print_keys(file, parameter->fields, name, markdown);
    }
}

static void print_values(FILE *file, const char *verb, unsigned types) {
    const char *joint = verb;
    for (int type = 0; type < VALUE_TYPE_COUNT; type++) {
        if (!has_type(types, type))
            continue;
        fprintf(file, " %s %s", joint, value_types[type].name);
        joint = "and";
    }
    if (types)
        fputc('.', file);
}

static void print_stage(FILE *file, const Stage *stage, bool markdown) {
    fprintf(file, markdown ? "\n### %s\n\n%s." : "%s: %s.", stage->name, stage->about);
    print_values(file, "Needs", stage->needs);
    print_values(file, "May use", stage->may_use);
    print_values(file, "Gives", stage->gives);
    fputs(markdown ? "\n\n| Key | Meaning | Type | Default |\n|---|---|---|---|\n" : "\n\n", file);
    print_keys(file, stage->parameters, "", markdown);
}

bool describe_stages(const Question *question) {
    FILE *file = question->file;
    if (!question->subject) {
        for (const Stage *const *stage = all_stages; *stage; stage++)
            fprintf(file, "%-12s %s\n", (*stage)->name, (*stage)->about);
        return true;
    }

    const Stage *stage = stage_find(question->pool->context, question->subject);
    if (stage)
        print_stage(file, stage, false);
    return stage;
}

/* All of them, or the question's subject. */
static bool print_shipped(const Question *question, bool markdown) {
    FILE *file = question->file;
    Shelf shelf;
    if (!shelf_list(question->pool, &shelf))
        return false;
    const int only = question->subject ? shelf_find(&shelf, question->subject) : -1;
    if (question->subject && only < 0)
        return false;

    for (int i = 0; i < (int)shelf.names.count; i++) {
        Recipe recipe;
        if (question->subject && i != only)
            continue;
        if (!shelf_open(&shelf, i, &recipe))
            return false;
        fprintf(file,
                markdown ? "\n### `%s`\n\n%s.\n\n| Flag | Meaning | Default |\n|---|---|---|\n"
                         : "%-16s %s\n",
                shelf.names.list[i], recipe.about);
        if (markdown)
            print_params(file, &recipe, true);
    }
    return true;
}

bool describe_recipes(const Question *question) {
    return print_shipped(question, false);
}

bool describe_reference(const Question *question) {
    FILE *file = question->file;
    fputs("# Reference\n\nGenerated by `make reference`. [Recipes](recipes.md) explains the types.\n\n",
          file);
    fputs("## Shipped recipes\n", file);
    if (!print_shipped(question, true))
        return false;

    fputs("\n## Stages\n", file);
    for (const Stage *const *stage = all_stages; *stage; stage++)
        print_stage(file, *stage, true);
    return true;
}

static void print_inks(FILE *file, InkList list) {
    for (size_t i = 0; i < list.count; i++)
        fprintf(file, "  #%06x  %s\n", colour_to_hex(list.entries[i].color), list.entries[i].name);
}

static bool print_colour_list(const Question *question, const ColourList *colours) {
    InkList list;
    if (!ink_list_of(question->pool, colours, &list))
        return false;
    fprintf(question->file, "%s: %s\n", colours->name, colours->about);
    print_inks(question->file, list);
    return true;
}

bool describe_inks(const Question *question) {
    Context *context = question->pool->context;
    const char *name = question->subject;
    if (!name) {
        fputs("A name is looked for in these lists in turn; LIST:NAME, such as css:blue, says which.\n",
              question->file);
        for (int i = 0; i < COLOUR_LIST_COUNT; i++) {
            fputc('\n', question->file);
            if (!print_colour_list(question, &colour_lists[i]))
                return false;
        }
        return true;
    }

    if (find_colour_list(name))
        return print_colour_list(question, find_colour_list(name));
    if (!names_a_file(name) && !file_kind(name, NULL))
        return misuse(context, "there is no list '%s'; name basic, riso, css or a file of inks", name);

    InkList own;
    context->listener = job_listener(question->job);
    if (!context_may_read(context, name) || !ink_list_read(question->pool, name, &own))
        return false;
    print_inks(question->file, own);
    return true;
}
