/* Errors carry a message for a person and the exit status. */
#ifndef DOTWORK_ERROR_H
#define DOTWORK_ERROR_H

#include <stdbool.h>

enum { STATUS_FAILED = 1, STATUS_MISUSE = 2 };

typedef struct {
    int status;
    char message[2048];
} Error;

#define PRINTF_LIKE(index) __attribute__((format(printf, index, (index) + 1)))

void error_set(Error *error, int status, const char *format, ...) PRINTF_LIKE(3);
void error_prefix(Error *error, const char *format, ...) PRINTF_LIKE(2);

static inline bool failure(void) {
    return false;
}

/* Each is false, so that `return fail(...)` ends a function. */
#define fail(error, ...) (error_set(error, STATUS_FAILED, __VA_ARGS__), failure())
#define misuse(error, ...) (error_set(error, STATUS_MISUSE, __VA_ARGS__), failure())
/* Says where an error already set came from. */
#define blame(error, ...) (error_prefix(error, __VA_ARGS__), failure())

void warning(const char *format, ...) PRINTF_LIKE(1);

#endif
