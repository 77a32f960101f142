/* The command that lists named inks. */
#include "apps/cli/cli.h"
#include "apps/cli/terminal.h"

#include <unistd.h>

static void print_inks(InkList list) {
    bool has_swatches = isatty(STDOUT_FILENO) && !getenv("NO_COLOR");
    for (size_t i = 0; i < list.count; i++) {
        unsigned hex = colour_to_hex(list.entries[i].color);
        if (has_swatches)
            printf("  \033[48;2;%u;%u;%um    \033[0m", hex >> 16, hex >> 8 & 255, hex & 255);
        printf("  #%06x  %s\n", hex, list.entries[i].name);
    }
}

static bool print_list(Pool *pool, const ColourList *colours) {
    InkList list;
    if (!ink_list_of(pool, colours, &list))
        return false;
    printf("%s: %s\n", colours->name, colours->about);
    print_inks(list);
    return true;
}

bool command_inks(Pool *pool, int count, char **words) {
    if (!count) {
        puts("A name is looked for in these lists in turn; LIST:NAME, such as css:blue, says which.");
        for (int i = 0; i < COLOUR_LIST_COUNT; i++) {
            putchar('\n');
            if (!print_list(pool, &colour_lists[i]))
                return false;
        }
        return true;
    }

    const ColourList *built_in = find_colour_list(words[0]);
    if (built_in)
        return print_list(pool, built_in);
    if (!names_a_file(words[0]) && access(words[0], F_OK))
        return misuse(pool->context, "there is no list '%s'; name basic, riso, css or a file of inks",
                      words[0]);

    InkList own;
    Terminal terminal;
    pool->context->listener = terminal_open(&terminal, pool, true);
    const bool is_read = ink_list_read(pool, words[0], &own);
    pool->context->listener = (Listener){0};
    if (is_read)
        print_inks(own);
    return is_read;
}
