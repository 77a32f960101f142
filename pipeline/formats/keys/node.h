/* A YAML document as a tree whose nodes know where they came from. */
#pragma once

#include "pipeline/base/text.h"

enum { MAX_RECIPE_BYTES = 1 << 20, MAX_RECIPE_DEPTH = 32, MAX_RECIPE_NODES = 500000 };

typedef enum { NODE_TEXT, NODE_LIST, NODE_MAP } NodeKind;

typedef struct Node {
    NodeKind kind;
    const char *text;
    bool quoted;
    const struct Node **items; /* a map's keys and values alternate */
    size_t count;
    size_t weight; /* nodes here and below, with aliases expanded */
    int height;
    const char *lost_colour; /* of a null: the comment after it, where that reads as a colour */
    const char *source;      /* the file, or the flag */
    const char *folder;      /* what its paths are relative to; NULL for the current folder */
    int line, column;        /* from 1; 0 for a flag, and -1 if not known */
} Node;

/* `text` is decoded text; `origin` gives the source and folder. Merge keys (<<) are applied. */
bool node_parse(Pool *pool, const char *text, const Node *origin, const Node **root);
/* The same from a host's tree, and from a document of built_in.h. */
bool node_from_tree(Pool *pool, const dotwork_node *tree, const Node *origin, const Node **root);
bool node_from_words(Pool *pool, const char *const *words, const Node *origin, const Node **root);

/* Text that stands at the same place as `origin`. Never NULL: empty when memory runs out. */
const Node *node_from_text(Pool *pool, const char *text, const Node *origin);
/* NULL if the map lacks the key. */
const Node *node_find(const Node *map, const char *key);
/* Nothing was written, or a YAML null. */
bool node_is_null(const Node *node);

/* ":LINE:COLUMN", to follow its source; or nothing, if they are not known. */
enum { PLACE_ROOM = 32 };
const char *node_place(const Node *node, char *place);

/* Puts the node's place before an error already set. False. */
bool node_prefix_error(Context *context, const Node *node);
/* A usage error at the node's place. */
#define node_fail(context, node, ...)                                                                        \
    (context_fail(context, DOTWORK_MISUSE, __VA_ARGS__), node_prefix_error(context, node), failure())
/* Where a colour is wanted: fails if the node is one that YAML took for a comment. */
bool node_check_colour(Context *context, const Node *node);
