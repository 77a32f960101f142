#include "pipeline/formats/video/report.h"
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Where a line that starts so begins, or NULL. */
static const char *find_line(ProbeSection section, const char *name, char mark) {
    char start[256];
    snprintf(start, sizeof start, "\n%s%s%c", section.prefix, name, mark);
    return section.text ? strstr(section.text, start) : NULL;
}

ProbeSection section_in(ProbeSection outer, const char *name) {
    return (ProbeSection){outer.pool, find_line(outer, name, '.'),
                          pool_print(outer.pool, "%s%s.", outer.prefix, name)};
}

ProbeSection section_numbered(ProbeSection outer, const char *name, int index) {
    return section_in(outer, pool_print(outer.pool, "%s.%d", name, index));
}

const char *text_at(ProbeSection section, const char *key) {
    const char *line = find_line(section, key, '=');
    const char *value = line ? strchr(line, '=') + 1 : "";
    const int length = (int)strcspn(value, "\r\n"), quotes = length >= 2 && *value == '"';
    const char *text = pool_print(section.pool, "%.*s", length - 2 * quotes, value + quotes);
    return strcmp(text, "N/A") != 0 && strcmp(text, "unknown") != 0 ? text : "";
}

double number_at(ProbeSection section, const char *key) {
    char *end;
    double number = strtod(text_at(section, key), &end);
    if (*end == '/' || *end == ':')
        number /= strtod(end + 1, NULL);
    return isfinite(number) ? number : 0;
}
