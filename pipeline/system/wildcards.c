#include "pipeline/system/wildcards.h"

#include <stdint.h>
#include <string.h>

/* A letter's bytes as one number, which keeps the letters' order. */
static uint32_t take_letter(const char **text, const char *end) {
    uint32_t letter = (uint8_t) * (*text)++;
    while (*text < end && ((uint8_t) * *text & 0xc0) == 0x80)
        letter = letter << 8 | (uint8_t) * (*text)++;
    return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}

static bool is_negation(char mark) {
    return mark == '!' || mark == '^';
}

/* Where the set that opens there closes, or NULL. Its first member may be a bracket. */
static const char *end_of_set(const char *opening, const char *end) {
    const char *first = opening + 1;
    if (first < end && is_negation(*first))
        first++;
    return first < end ? memchr(first + 1, ']', end - first - 1) : NULL;
}

static bool is_in_set(uint32_t letter, const char *members, const char *end) {
    const bool is_negated = is_negation(*members);
    for (members += is_negated; members < end;) {
        const uint32_t first = take_letter(&members, end);
        uint32_t last = first;
        if (end - members > 1 && *members == '-') {
            members++;
            last = take_letter(&members, end);
        }
        if (letter >= first && letter <= last)
            return !is_negated;
    }
    return is_negated;
}

/* Moves the pattern past what stands for one letter. */
static bool take_match(const char **pattern, const char *end, uint32_t letter) {
    const char *opening = *pattern, *closing = *opening == '[' ? end_of_set(opening, end) : NULL;
    if (!closing)
        return take_letter(pattern, end) == letter || *opening == '?';
    *pattern = closing + 1;
    return is_in_set(letter, opening + 1, closing);
}

bool wildcards_match(const char *pattern, size_t length, const char *name) {
    const char *end = pattern + length, *name_end = name + strlen(name);
    if (*name == '.' && (!length || *pattern != '.'))
        return false;

    /* After a mismatch, the last star takes one more letter. */
    const char *after_star = NULL, *starred_end = NULL;
    while (name < name_end) {
        if (pattern < end && *pattern == '*') {
            after_star = ++pattern;
            starred_end = name;
        } else if (pattern == end || !take_match(&pattern, end, take_letter(&name, name_end))) {
            if (!after_star)
                return false;
            take_letter(&starred_end, name_end);
            pattern = after_star;
            name = starred_end;
        }
    }

    while (pattern < end && *pattern == '*')
        pattern++;
    return pattern == end;
}
