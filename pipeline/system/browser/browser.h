/* WebAssembly in a browser. Zig's C library is for one thread and has no files, so this folder adds both. */
#pragma once

/* What the JavaScript around the module calls, and what it supplies. */
#define EXPORTED(name) __attribute__((export_name(#name)))
#define IMPORTED(name) __attribute__((import_module("system"), import_name(#name)))
