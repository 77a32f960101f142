#include "apps/studio/http.h"

#include <arpa/inet.h>
#include <ctype.h>
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <microhttpd.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>
#include <sys/stat.h>
#include <unistd.h>

/* clang-format off */
#define EACH_FUNCTION(X) \
    X(MHD_start_daemon) X(MHD_stop_daemon) X(MHD_lookup_connection_value) X(MHD_create_response_from_buffer) \
    X(MHD_create_response_from_fd64) X(MHD_add_response_header) X(MHD_queue_response) X(MHD_destroy_response) \
    X(MHD_http_unescape)
/* clang-format on */

#define AS_FIELD(name) __typeof__(name) *name; /* NOLINT(bugprone-macro-parentheses) */
#define AS_LOOK_UP(name) is_whole &= (library.name = dlsym(handle, #name)) != NULL;

/* It brings a TLS library with it, which no other command should wait for. */
static struct { EACH_FUNCTION(AS_FIELD) } library;

enum { TOKEN_BYTES = 16, TOKEN_LENGTH = 2 * TOKEN_BYTES };

struct Server {
    struct MHD_Daemon *daemon;
    Handler handler;
    int port;
    char token[TOKEN_LENGTH + 1];
    const char *address;
};

typedef struct {
    Exchange exchange;
    int fault;
} Visit;

static const char *header_of(const Exchange *exchange, const char *name) {
    return library.MHD_lookup_connection_value(exchange->connection, MHD_HEADER_KIND, name);
}

const char *exchange_argument(const Exchange *exchange, const char *name) {
    return library.MHD_lookup_connection_value(exchange->connection, MHD_GET_ARGUMENT_KIND, name);
}

/* A site can point a name of its own at 127.0.0.1, so the name must be checked too. */
static bool is_own_host(const Server *server, const char *scheme, const char *given) {
    static const char *const names[] = {"127.0.0.1", "localhost"};
    for (size_t i = 0; given && i < COUNT_OF(names); i++) {
        char own[64];
        /* Browsers leave out the default port. */
        snprintf(own, sizeof own, server->port == 80 ? "%s%s" : "%s%s:%d", scheme, names[i], server->port);
        if (!strcmp(given, own))
            return true;
    }
    return false;
}

/* It takes as long wherever the first wrong digit is. */
static bool has_token(const Server *server, const char *url) {
    if (strlen(url) < TOKEN_LENGTH + 2 || url[0] != '/' || url[TOKEN_LENGTH + 1] != '/')
        return false;
    unsigned difference = 0;
    for (int i = 0; i < TOKEN_LENGTH; i++)
        difference |= url[i + 1] ^ server->token[i];
    return !difference;
}

static void refuse(Exchange *exchange, int status, const char *text) {
    exchange->status = status;
    exchange->type = "text/plain; charset=utf-8";
    exchange->bytes = text;
    exchange->size = strlen(text);
}

static void begin_exchange(const Server *server, Exchange *exchange, const char *url, const char *method) {
    const char *origin = header_of(exchange, "Origin"), *length = header_of(exchange, "Content-Length");
    exchange->is_post = !strcmp(method, "POST");
    exchange->length = length ? strtoull(length, NULL, 10) : 0;

    if (!is_own_host(server, "", header_of(exchange, "Host")) ||
        (origin && !is_own_host(server, "http://", origin)))
        refuse(exchange, HTTP_FORBIDDEN, "The studio answers only its own page, on this computer.\n");
    else if (!has_token(server, url))
        refuse(exchange, HTTP_FORBIDDEN, "Open the whole address that dotwork studio printed.\n");
    else if (!exchange->is_post && strcmp(method, "GET") != 0)
        refuse(exchange, MHD_HTTP_METHOD_NOT_ALLOWED, "The studio takes GET and POST.\n");
    else if (header_of(exchange, "Transfer-Encoding"))
        refuse(exchange, MHD_HTTP_LENGTH_REQUIRED, "A body must state its length.\n");
    if (exchange->status)
        return;

    exchange->path = task_print(&exchange->task, "%s", url + TOKEN_LENGTH + 2);
    server->handler.begin(server->handler.user, exchange);
}

/* As RFC 8187 has it, so that no name can end the header or add to it. */
static const char *disposition_of(Task *task, const char *name) {
    const char *header = "attachment; filename*=UTF-8''";
    for (const unsigned char *at = (const unsigned char *)name; *at; at++)
        header = task_print(task, isalnum(*at) || strchr("-._", *at) ? "%s%c" : "%s%%%02X", header, *at);
    return header;
}

static struct MHD_Response *make_response(const Exchange *exchange) {
    if (!exchange->file)
        return library.MHD_create_response_from_buffer(exchange->size, (void *)exchange->bytes,
                                                       MHD_RESPMEM_PERSISTENT);

    struct stat status;
    const int file = fflush(exchange->file) || fstat(fileno(exchange->file), &status)
                         ? -1
                         : fcntl(fileno(exchange->file), F_DUPFD_CLOEXEC, 0);
    struct MHD_Response *response =
        file < 0 ? NULL : library.MHD_create_response_from_fd64(status.st_size, file);
    if (file >= 0 && !response)
        close(file);
    return response;
}

static enum MHD_Result send_reply(Exchange *exchange) {
    const char *const headers[][2] = {
        {"Content-Type", exchange->type},
        {"Content-Disposition",
         exchange->saved_as ? disposition_of(&exchange->task, exchange->saved_as) : NULL},
        {"Content-Security-Policy",
         "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"},
        {"X-Content-Type-Options", "nosniff"},
        {"Referrer-Policy", "same-origin"},
        {"Cache-Control", "no-store"}};
    struct MHD_Response *response = make_response(exchange);
    if (!response)
        return MHD_NO;
    for (size_t i = 0; i < COUNT_OF(headers); i++)
        if (headers[i][1])
            library.MHD_add_response_header(response, headers[i][0], headers[i][1]);

    const enum MHD_Result queued =
        library.MHD_queue_response(exchange->connection, exchange->status, response);
    library.MHD_destroy_response(response);
    return queued;
}

static void close_body(Visit *visit) {
    if (visit->exchange.body && fclose(visit->exchange.body) && !visit->fault)
        visit->fault = errno;
    visit->exchange.body = NULL;
}

/* A zero would end the text early, and so name another file. Such text stays as it came. */
static size_t unescape(void *user, struct MHD_Connection *connection, char *text) {
    (void)user;
    (void)connection;
    return strstr(text, "%00") ? strlen(text) : library.MHD_http_unescape(text);
}

/* Called for the headers, for each piece of the body, and at its end. */
static enum MHD_Result on_request(void *user, struct MHD_Connection *connection, const char *url,
                                  const char *method, const char *version, const char *piece,
                                  size_t *piece_size, void **state) {
    const Server *server = user;
    Visit *visit = *state;
    (void)version;
    if (!visit) {
        visit = *state = calloc(1, sizeof *visit);
        if (!visit)
            return MHD_NO;
        visit->exchange.connection = connection;

        begin_exchange(server, &visit->exchange, url, method);
        return visit->exchange.status ? send_reply(&visit->exchange) : MHD_YES;
    }

    Exchange *exchange = &visit->exchange;
    if (*piece_size) {
        if (exchange->body && !visit->fault && fwrite(piece, 1, *piece_size, exchange->body) != *piece_size)
            visit->fault = errno;
        *piece_size = 0;
        return MHD_YES;
    }

    close_body(visit);
    server->handler.finish(server->handler.user, exchange, visit->fault);
    return send_reply(exchange);
}

static void on_end(void *user, struct MHD_Connection *connection, void **state,
                   enum MHD_RequestTerminationCode why) {
    Visit *visit = *state;
    (void)user;
    (void)connection;
    (void)why;
    if (!visit)
        return;

    Exchange *exchange = &visit->exchange;
    close_body(visit);
    if (exchange->unfinished)
        unlink(exchange->unfinished);
    if (exchange->file)
        fclose(exchange->file);
    free(exchange->text);
    task_end(&exchange->task);
    free(visit);
    *state = NULL;
}

/* Returns the socket, or -1. */
static int listen_on_loopback(Task *task, int *port) {
    struct sockaddr_in address = {AF_INET, htons(*port), .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    socklen_t size = sizeof address;
    const int listener = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (listener >= 0 && !setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) &&
        !bind(listener, (struct sockaddr *)&address, size) && !listen(listener, SOMAXCONN) &&
        !getsockname(listener, (struct sockaddr *)&address, &size)) {
        *port = ntohs(address.sin_port);
        return listener;
    }

    task_set_error(task, DOTWORK_FAILED, "cannot listen on port %d: %s; choose another with --port", *port,
                   strerror(errno));
    if (listener >= 0)
        close(listener);
    return -1;
}

static bool load_library(void) {
    void *handle = dlopen("libmicrohttpd.so.12", RTLD_NOW);
    if (!handle)
        return false;
    bool is_whole = true;
    EACH_FUNCTION(AS_LOOK_UP)
    return is_whole;
}

static bool prepare_server(Task *task, Server *server) {
    if (!load_library())
        return failed(task, "the studio needs libmicrohttpd; on Debian, install libmicrohttpd12");

    uint8_t random[TOKEN_BYTES];
    if (getrandom(random, sizeof random, 0) != sizeof random)
        return failed(task, "cannot make a random token: %s", strerror(errno));
    for (size_t i = 0; i < TOKEN_BYTES; i++)
        snprintf(server->token + 2 * i, 3, "%02x", random[i]);
    return true;
}

Server *server_start(Task *task, int port, Handler handler) {
    enum { MOST_CONNECTIONS = 128, BUFFER_BYTES = 1 << 18, STACK_BYTES = 8 << 20 };
    Server *server = task_take(task, 1, sizeof *server);
    if (!server)
        return NULL;
    *server = (Server){.handler = handler, .port = port};

    const int listener = prepare_server(task, server) ? listen_on_loopback(task, &server->port) : -1;
    if (listener < 0)
        return NULL;

    server->address = task_print(task, "http://127.0.0.1:%d/%s/", server->port, server->token);
    server->daemon = library.MHD_start_daemon(
        MHD_USE_THREAD_PER_CONNECTION | MHD_USE_INTERNAL_POLLING_THREAD | MHD_USE_POLL | MHD_USE_ITC, 0, NULL,
        NULL, on_request, server, MHD_OPTION_LISTEN_SOCKET, listener, MHD_OPTION_NOTIFY_COMPLETED, on_end,
        NULL, MHD_OPTION_CONNECTION_LIMIT, (unsigned)MOST_CONNECTIONS, MHD_OPTION_CONNECTION_MEMORY_LIMIT,
        (size_t)BUFFER_BYTES, MHD_OPTION_THREAD_STACK_SIZE, (size_t)STACK_BYTES, MHD_OPTION_UNESCAPE_CALLBACK,
        unescape, NULL, MHD_OPTION_END);
    if (server->daemon)
        return server;

    task_set_error(task, DOTWORK_FAILED, "cannot start the server");
    return NULL;
}

const char *server_address(const Server *server) {
    return server->address;
}

void server_stop(Server *server) {
    library.MHD_stop_daemon(server->daemon);
}
