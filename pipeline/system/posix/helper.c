#include "pipeline/system/helper.h"

#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

FILE *process_take_output(void) {
    FILE *output = fdopen(dup(STDOUT_FILENO), "wb");
    dup2(STDIN_FILENO, STDOUT_FILENO);
    return output;
}

static void set_limit(int resource, double value) {
    struct rlimit limit;
    getrlimit(resource, &limit);
    limit.rlim_cur = value < (double)limit.rlim_max ? (rlim_t)value : limit.rlim_max;
    setrlimit(resource, &limit);
}

void process_limit(double bytes, double seconds) {
    char text[64] = "";
    FILE *sizes = fopen("/proc/self/statm", "re");
    if (sizes && fgets(text, sizeof text, sizes))
        set_limit(RLIMIT_AS, strtod(text, NULL) * (double)sysconf(_SC_PAGESIZE) + bytes);
    if (sizes)
        fclose(sizes);
    set_limit(RLIMIT_CPU, seconds);
    set_limit(RLIMIT_CORE, 0);
}
