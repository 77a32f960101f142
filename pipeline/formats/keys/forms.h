/* The several ways in which a value may be written. */
#pragma once

#include "pipeline/formats/keys/parameter.h"

/* Whether it is `$name`. In a flag's plain text, that is only text. */
bool is_reference(const Node *node);
bool leaves_unset(const Parameter *parameter, const Node *node);
/* Makes text a list of at most `most` parts. Any other node stays as it is. */
bool split_text(Pool *pool, const Node **node, const char *separator, size_t most);
/* Of a list or a map that is a LIST's value. A map is one record if it has the first field's key, and
 * otherwise gives two fields with each entry. */
size_t count_records(const Parameter *parameter, const Node *node);
Node record_in(const Parameter *parameter, const Node *node, size_t index);
size_t count_keys(const Parameter *table);
/* Relative to the current folder. */
const char *path_of(Pool *pool, const Node *node);

/* The same for the fields of a record. */
bool split_record(Pool *pool, const Node **node, const Parameter *fields);
