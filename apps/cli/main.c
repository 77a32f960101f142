#include "apps/cli/command.h"

int main(int count, char **words) {
    return dotwork_command(count, (const char **)words, NULL);
}
