#include "apps/cli/platform.h"

#define WIN32_LEAN_AND_MEAN
#include <windows.h>

#include <fcntl.h>
#include <io.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/stat.h>

enum { MILLISECONDS_OF_GRACE = 2000, LONGEST_PATH = 4096 };

/* A handler has no other way to find these. It runs on a thread of its own, so the job needs a lock. */
static SRWLOCK lock = SRWLOCK_INIT;
static dotwork_job *running;
static atomic_bool received;

void signals_obey(void) {
    if (received)
        TerminateProcess(GetCurrentProcess(), STATUS_CONTROL_C_EXIT);
}

void signals_forget(void) {
    received = false;
}

static BOOL WINAPI on_signal(DWORD event) {
    (void)event;
    received = true;
    AcquireSRWLockExclusive(&lock);
    if (running)
        dotwork_cancel(running);
    ReleaseSRWLockExclusive(&lock);

    Sleep(MILLISECONDS_OF_GRACE);
    signals_obey();
    return TRUE;
}

void signals_cancel(dotwork_job *job) {
    AcquireSRWLockExclusive(&lock);
    running = job;
    ReleaseSRWLockExclusive(&lock);
    if (job)
        SetConsoleCtrlHandler(on_signal, TRUE);
}

bool signals_have_come(void) {
    return received;
}

void signals_ignore_broken_pipe(void) {
}

double clock_seconds(void) {
    LARGE_INTEGER ticks, rate;
    QueryPerformanceCounter(&ticks);
    QueryPerformanceFrequency(&rate);
    return (double)ticks.QuadPart / (double)rate.QuadPart;
}

static HANDLE handle_of(FILE *stream) {
    return (HANDLE)_get_osfhandle(_fileno(stream)); /* NOLINT(performance-no-int-to-ptr) */
}

static void prepare_console(FILE *stream) {
    DWORD mode;
    if (!GetConsoleMode(handle_of(stream), &mode))
        return;
    SetConsoleMode(handle_of(stream), mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING);
    SetConsoleOutputCP(CP_UTF8);
}

void streams_prepare(void) {
    _setmode(_fileno(stdin), _O_BINARY);
    prepare_console(stdout);
    prepare_console(stderr);
}

bool is_terminal(FILE *stream) {
    DWORD mode;
    return GetConsoleMode(handle_of(stream), &mode) && mode & ENABLE_VIRTUAL_TERMINAL_PROCESSING;
}

/* Empty if it does not fit. */
static const wchar_t *widen(const char *text, wchar_t *wide, int size) {
    return MultiByteToWideChar(CP_UTF8, 0, text, -1, wide, size) ? wide : L"";
}

bool is_ordinary_file(const char *path) {
    wchar_t wide[LONGEST_PATH];
    struct _stat64 status;
    return strcmp(path, "-") != 0 && !_wstat64(widen(path, wide, LONGEST_PATH), &status) &&
           S_ISREG(status.st_mode);
}

FILE *open_file(const char *path, const char *mode) {
    wchar_t wide[LONGEST_PATH], wide_mode[8];
    return _wfopen(widen(path, wide, LONGEST_PATH), widen(mode, wide_mode, COUNT_OF(wide_mode)));
}

void remove_file(const char *path) {
    wchar_t wide[LONGEST_PATH];
    _wremove(widen(path, wide, LONGEST_PATH));
}

const char *file_name_of(const char *path) {
    const char *name = path + strlen(path);
    while (name > path && !strchr("/\\:", name[-1]))
        name--;
    return name;
}

/* Its installer has put it on the PATH. */
const char *own_command(Task *task, const char *started_as) {
    (void)task, (void)started_as;
    return "dotwork";
}

bool input_holds_picture(int milliseconds) {
    HANDLE input = handle_of(stdin);
    char start[64];
    DWORD size = 0;
    if (GetFileType(input) == FILE_TYPE_DISK) {
        ReadFile(input, start, sizeof start, &size, &(OVERLAPPED){0});
    } else if (GetFileType(input) == FILE_TYPE_PIPE) {
        if (PeekNamedPipe(input, NULL, 0, NULL, &size, NULL) && !size)
            Sleep(milliseconds);
        PeekNamedPipe(input, start, sizeof start, &size, NULL, NULL);
    }
    return size > 0 && dotwork_identify(start, size) == DOTWORK_PICTURE;
}
