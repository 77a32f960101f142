#include "kernels/threads/cores.h"

#include "kernels/threads/team.h"

#include <limits.h>
#include <math.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#ifdef _WIN32
#include <windows.h>
#else
#include <unistd.h>
#endif

#ifdef __linux__
/* The first two numbers of a file. Those that it lacks, as in "max 100000", are zero. */
static void read_numbers(const char *folder, const char *name, long long *numbers) {
    char path[PATH_MAX + 32], text[64] = "", *rest = text;
    snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, "re");
    if (file) {
        text[fread(text, 1, sizeof text - 1, file)] = 0;
        fclose(file);
    }

    numbers[0] = strtoll(text, &rest, 10);
    numbers[1] = strtoll(rest, NULL, 10);
}

static double quota_in(const char *folder, bool is_unified) {
    long long quota[2], period[2];
    read_numbers(folder, is_unified ? "cpu.max" : "cpu.cfs_quota_us", quota);
    if (quota[0] <= 0)
        return INFINITY;

    period[0] = quota[1];
    if (!is_unified)
        read_numbers(folder, "cpu.cfs_period_us", period);
    return period[0] > 0 ? (double)quota[0] / (double)period[0] : INFINITY;
}

/* A container may see its own group as the root, under a path that it cannot see; so every level is tried. */
static double quota_along(const char *root, const char *group, bool is_unified) {
    char folder[PATH_MAX];
    int top = snprintf(folder, sizeof folder, "%s%s", root, is_unified ? "" : "/cpu");
    if (top + strlen(group) >= sizeof folder)
        return INFINITY;
    snprintf(folder + top, sizeof folder - top, "%s", group);

    double tightest = quota_in(folder, is_unified);
    for (char *slash = strrchr(folder + top, '/'); slash; slash = strrchr(folder + top, '/')) {
        *slash = 0;
        tightest = fmin(tightest, quota_in(folder, is_unified));
    }
    return tightest;
}

static bool lists_cpu(char *controllers) {
    for (const char *name = strsep(&controllers, ","); name; name = strsep(&controllers, ","))
        if (!strcmp(name, "cpu"))
            return true;
    return false;
}

double fsot_cpu_quota(const char *membership, const char *root) {
    FILE *file = fopen(membership, "re");
    if (!file)
        return INFINITY;

    /* Lines are "number:controllers:path". Version 2 has one, with no controllers. */
    double tightest = INFINITY;
    char line[PATH_MAX];
    while (fgets(line, sizeof line, file)) {
        char *rest = line;
        strsep(&rest, ":");
        char *controllers = strsep(&rest, ":");
        const char *group = strsep(&rest, "\n");
        bool is_unified = group && !*controllers;
        if (is_unified || (group && lists_cpu(controllers)))
            tightest = fmin(tightest, quota_along(root, group, is_unified));
    }
    fclose(file);
    return tightest;
}

static long count_cores(void) {
    cpu_set_t allowed;
    const long count =
        sched_getaffinity(0, sizeof allowed, &allowed) ? sysconf(_SC_NPROCESSORS_ONLN) : CPU_COUNT(&allowed);
    return (long)fmin((double)count, ceil(fsot_cpu_quota("/proc/self/cgroup", "/sys/fs/cgroup")));
}
#elif defined(_WIN32)
static long count_cores(void) {
    return (long)GetActiveProcessorCount(ALL_PROCESSOR_GROUPS);
}
#else
static long count_cores(void) {
    return sysconf(_SC_NPROCESSORS_ONLN);
}
#endif

int fsot_default_threads(void) {
    const char *setting = getenv("OMP_NUM_THREADS");
    long count = setting ? strtol(setting, NULL, 10) : 0;
    if (count < 1)
        count = count_cores();
    return (int)fmax(1, fmin((double)count, FSOT_MOST_THREADS));
}
