/* An HTTP server for one page on this computer, through libmicrohttpd.
 *
 * It listens on loopback alone. A request gets past it only with the token as the first part of its path, a
 * Host of its own, and no Origin but its own. Each connection has a thread, so a handler may take its time.
 */
#pragma once

#include "apps/cli/task.h"

#include <stdint.h>
#include <stdio.h>

enum {
    HTTP_OK = 200,
    HTTP_BAD_REQUEST = 400,
    HTTP_FORBIDDEN = 403,
    HTTP_NOT_FOUND = 404,
    HTTP_TOO_LARGE = 413
};

/* One request and its reply. */
typedef struct Exchange {
    Task task;        /* ended once the reply has gone */
    const char *path; /* after the token and its slash */
    bool is_post;
    uint64_t length; /* of the body */
    void *connection;

    /* The handler's own. It opens `body`, and the server closes it once it is written. */
    const void *route;
    FILE *body;
    char *text;
    size_t text_size;
    const char *unfinished; /* a file to remove unless the whole body arrives */

    /* The reply: bytes that last as long as the task, or else a file that the server closes. */
    int status;
    const char *type;
    const void *bytes;
    size_t size;
    FILE *file;
    const char *saved_as; /* a download's name, or NULL */
} Exchange;

typedef struct {
    /* Sees the headers. If it sets a status, that is the reply and the body is not read. */
    void (*begin)(void *user, Exchange *exchange);
    /* Once the body is in. `fault` is the errno of a failure to store it, or 0. */
    void (*finish)(void *user, Exchange *exchange, int fault);
    void *user;
} Handler;

typedef struct Server Server;

/* Port 0 is any that is free. The server is from the task. */
Server *server_start(Task *task, int port, Handler handler);
const char *server_address(const Server *server);
/* Waits for the handlers at work. */
void server_stop(Server *server);

/* From the query; NULL if it is not there. */
const char *exchange_argument(const Exchange *exchange, const char *name);
