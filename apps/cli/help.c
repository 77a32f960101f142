/* The commands that only tell. */
#include "apps/cli/commands.h"

#include <stdlib.h>
#include <string.h>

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

bool print_topic(Task *task, const char *topic, const char *subject) {
    const char *text = task_describe(task, topic, subject);
    if (text)
        fputs(text, stdout);
    return text;
}

bool command_inks(Terminal *terminal, int count, const char **words) {
    const char *line = task_describe(&terminal->task, "inks", count ? words[0] : NULL);
    const bool has_swatches = is_terminal(stdout) && !getenv("NO_COLOR");
    while (line && *line) {
        const size_t length = strcspn(line, "\n");
        if (has_swatches && !strncmp(line, "  #", 3)) {
            const unsigned long hex = strtoul(line + 3, NULL, 16);
            printf("  \033[48;2;%lu;%lu;%lum    \033[0m", hex >> 16, hex >> 8 & 255, hex & 255);
        }
        printf("%.*s\n", (int)length, line);
        line += length + (line[length] != 0);
    }
    return line;
}
