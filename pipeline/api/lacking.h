/* What a front end should not offer, since this build lacks the library that it needs. */
#pragma once

/* Of a whole stage, if `key` is NULL; of one of its keys, if `choice` is; or else of that choice. It gives
 * the reason, or NULL if nothing is lacking. */
const char *lack_of(const char *stage, const char *key, const char *choice);
