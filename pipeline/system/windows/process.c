#include "pipeline/system/process.h"

#include "pipeline/system/windows/wide.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_COMMAND = 32767, PIPE_BYTES = 1 << 20 };

/* In quotes, as the C runtime reads them: backslashes count double before a quote. Returns the new end. */
static char *add_word(char *to, const char *word) {
    *to++ = '"';
    for (const char *at = word; *at; at++) {
        const char after_backslashes = at[strspn(at, "\\")];
        if (after_backslashes == '"' || !after_backslashes)
            *to++ = '\\';
        *to++ = *at;
    }
    *to++ = '"';
    *to++ = ' ';
    return to;
}

static bool make_command(const char *const *words, wchar_t *command) {
    size_t size = 1;
    for (const char *const *word = words; *word; word++)
        size += 2 * strlen(*word) + 3;
    char *text = calloc(size, 1), *end = text;
    for (; text && *words; words++)
        end = add_word(end, *words);

    const bool is_made = text && to_wide(text, command, LONGEST_COMMAND);
    free(text);
    return is_made;
}

/* On the PATH alone. Windows would first try the current folder, where a stranger's files may lie. */
static bool find_program(const char *name, WidePath *path) {
    wchar_t *folders = calloc(LONGEST_COMMAND, sizeof *folders);
    WidePath wide;
    const bool is_found = folders && to_wide(name, wide.text, PATH_SIZE) &&
                          GetEnvironmentVariableW(L"PATH", folders, LONGEST_COMMAND) &&
                          SearchPathW(folders, wide.text, L".exe", PATH_SIZE, path->text, NULL);
    free(folders);
    errno = ENOENT;
    return is_found;
}

/* `streams` become its standard ones, and are all that it inherits. */
static HANDLE spawn(const wchar_t *program, wchar_t *command, HANDLE streams[3]) {
    STARTUPINFOEXW startup = {.StartupInfo = {.cb = sizeof startup,
                                              .dwFlags = STARTF_USESTDHANDLES,
                                              .hStdInput = streams[0],
                                              .hStdOutput = streams[1],
                                              .hStdError = streams[2]}};
    for (int i = 0; i < 3; i++)
        SetHandleInformation(streams[i], HANDLE_FLAG_INHERIT, HANDLE_FLAG_INHERIT);

    SIZE_T size = 0;
    InitializeProcThreadAttributeList(NULL, 1, 0, &size);
    LPPROC_THREAD_ATTRIBUTE_LIST list = startup.lpAttributeList = malloc(size);
    PROCESS_INFORMATION started = {0};
    if (list && InitializeProcThreadAttributeList(list, 1, 0, &size)) {
        if (!UpdateProcThreadAttribute(list, 0, PROC_THREAD_ATTRIBUTE_HANDLE_LIST, streams,
                                       3 * sizeof *streams, NULL, NULL) ||
            !CreateProcessW(program, command, NULL, NULL, TRUE,
                            EXTENDED_STARTUPINFO_PRESENT | CREATE_NO_WINDOW, NULL, NULL, &startup.StartupInfo,
                            &started))
            windows_failure();
        DeleteProcThreadAttributeList(list);
    }
    free(list);

    if (started.hThread)
        CloseHandle(started.hThread);
    return started.hProcess;
}

static bool start_piped(Process *process, const wchar_t *program, wchar_t *command, bool is_read) {
    HANDLE ends[2];
    if (!CreatePipe(&ends[0], &ends[1], NULL, PIPE_BYTES))
        return windows_failure();
    if (!is_read)
        SetNamedPipeHandleState(ends[1], &(DWORD){PIPE_NOWAIT}, NULL, NULL);

    HANDLE errors = open_nameless_file();
    HANDLE nothing = CreateFileW(L"NUL", GENERIC_READ | GENERIC_WRITE, FILE_SHARE_READ | FILE_SHARE_WRITE,
                                 NULL, OPEN_EXISTING, 0, NULL);
    HANDLE id =
        spawn(program, command, (HANDLE[]){is_read ? nothing : ends[0], is_read ? ends[1] : nothing, errors});
    CloseHandle(nothing);
    CloseHandle(ends[is_read]);

    *process = (Process){(intptr_t)id, (intptr_t)ends[!is_read], (intptr_t)errors};
    if (!id)
        process_close(process);
    return id;
}

int process_start(Process *process, const char *const *words, PipeDirection direction) {
    WidePath program;
    wchar_t *command = calloc(LONGEST_COMMAND, sizeof *command);
    const bool is_started = command && make_command(words, command) && find_program(words[0], &program) &&
                            start_piped(process, program.text, command, direction == PIPE_FROM_PROGRAM);
    const int cause = is_started ? 0 : errno;
    free(command);
    return cause;
}

/* These pipes cannot be waited for with a time limit. */
static bool count_moved(DWORD count, size_t *done) {
    *done += count;
    if (!count)
        Sleep(1);
    return true;
}

bool process_read(const Process *process, void *bytes, size_t size, size_t *done) {
    HANDLE pipe = as_handle(process->pipe);
    DWORD count;
    if (!PeekNamedPipe(pipe, NULL, 0, NULL, &count, NULL))
        return false;
    return (!count || ReadFile(pipe, bytes, count < size ? count : (DWORD)size, &count, NULL)) &&
           count_moved(count, done);
}

/* A write that does not fit in the pipe moves nothing, so it goes in pieces. */
bool process_write(const Process *process, const void *bytes, size_t size, size_t *done) {
    enum { PIECE = PIPE_BYTES / 16 };
    DWORD count;
    return WriteFile(as_handle(process->pipe), bytes, size < PIECE ? (DWORD)size : PIECE, &count, NULL) &&
           count_moved(count, done);
}

static void close_handle(intptr_t *handle) {
    if (*handle)
        CloseHandle(as_handle(*handle));
    *handle = 0;
}

ProcessState process_await(Process *process, const char **cause) {
    enum { POLL_MILLISECONDS = 20 };
    close_handle(&process->pipe);
    if (WaitForSingleObject(as_handle(process->id), POLL_MILLISECONDS) == WAIT_TIMEOUT)
        return PROCESS_RUNS;

    DWORD status = 1;
    GetExitCodeProcess(as_handle(process->id), &status);
    close_handle(&process->id);
    if (status == STATUS_ACCESS_VIOLATION || status == STATUS_STACK_OVERFLOW) {
        *cause = "it crashed";
        return PROCESS_KILLED;
    }
    return status ? PROCESS_FAILED : PROCESS_SUCCEEDED;
}

void process_read_errors(const Process *process, char *text, size_t size) {
    DWORD count = 0;
    ReadFile(as_handle(process->errors), text, (DWORD)size - 1, &count, &(OVERLAPPED){0});
    text[count] = 0;
}

void process_close(Process *process) {
    if (process->id && TerminateProcess(as_handle(process->id), 1))
        WaitForSingleObject(as_handle(process->id), INFINITE);
    close_handle(&process->id);
    close_handle(&process->pipe);
    close_handle(&process->errors);
}

int64_t own_process_id(void) {
    return GetCurrentProcessId();
}

bool environment_value(const char *name, char *value, size_t size) {
    WidePath wide_name, wide;
    const DWORD length = to_wide(name, wide_name.text, PATH_SIZE)
                             ? GetEnvironmentVariableW(wide_name.text, wide.text, PATH_SIZE)
                             : 0;
    return length && length < PATH_SIZE && from_wide(wide.text, value, size);
}
