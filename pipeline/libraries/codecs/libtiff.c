#include "pipeline/libraries/codecs/libtiff.h"

bool libtiff_load(Context *context, Libtiff *library) {
    static const char *const files[] = {"libtiff.so.6", "libtiff.so.5", NULL};
    static const char *const names[] = {EACH_TIFF_FUNCTION(AS_FUNCTION_NAME) NULL};
    if (!library_load(files, names, library))
        return fail(context, "TIFF files need libtiff (the package libtiff6)");

    /* It would print its complaints. Every call also returns its failure. */
    library->TIFFSetErrorHandler(NULL);
    library->TIFFSetWarningHandler(NULL);
    return true;
}

static tmsize_t read_bytes(thandle_t file, void *bytes, tmsize_t size) {
    return (tmsize_t)fread(bytes, 1, size, file);
}

static tmsize_t write_bytes(thandle_t file, void *bytes, tmsize_t size) {
    return (tmsize_t)fwrite(bytes, 1, size, file);
}

static toff_t seek(thandle_t file, toff_t offset, int whence) {
    return fseeko(file, (off_t)offset, whence) ? (toff_t)-1 : (toff_t)ftello(file);
}

static int leave_open(thandle_t file) {
    (void)file;
    return 0;
}

static toff_t size_of(thandle_t file) {
    const toff_t at = ftello(file), size = seek(file, 0, SEEK_END);
    seek(file, at, SEEK_SET);
    return size;
}

TIFF *libtiff_open(const Libtiff *library, FILE *file, const char *mode) {
    return library->TIFFClientOpen("", mode, file, read_bytes, write_bytes, seek, leave_open, size_of, NULL,
                                   NULL);
}
