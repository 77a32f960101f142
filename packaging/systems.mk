# What depends on the system that is built for. That is the compiler's own, unless PLATFORM names another.
# A source in a folder called posix, linux, macos, windows or browser is only for such a system.

ifndef PLATFORM
MACHINE := $(shell $(CC) -dumpmachine 2>/dev/null || uname -m)
PLATFORM := $(if $(findstring apple,$(MACHINE)),macos,linux)-$(subst aarch64,arm64,$(firstword $(subst -, ,$(MACHINE))))
endif
SYSTEM := $(firstword $(subst -, ,$(PLATFORM)))

FOREIGN_linux := macos windows browser
FOREIGN_macos := linux windows browser
FOREIGN_windows := posix linux macos browser
FOREIGN_browser := posix linux macos windows
FOREIGN_SOURCES := $(foreach system,$(FOREIGN_$(SYSTEM)),$(wildcard pipeline/system/$(system)/*.c apps/cli/$(system)/*.c))
BORROWED_browser := pipeline/system/posix/portable.c
FOREIGN_SOURCES := $(filter-out $(BORROWED_$(SYSTEM)),$(FOREIGN_SOURCES))

FEATURES_linux := -D_GNU_SOURCE
# A browser has 32-bit addresses and a share of a small computer's memory.
FEATURES_browser := -D_GNU_SOURCE -DFSOT_MAX_POINTS=4000000
FEATURES_macos := -D_DARWIN_C_SOURCE
# MinGW's own printf rounds as other systems do.
FEATURES_windows := -D_GNU_SOURCE -D_WIN32_WINNT=0x0a00 -D__USE_MINGW_ANSI_STDIO=1

SYSTEM_LIBS_linux := -ldl
SHARED_ENDING_linux := so
SHARED_ENDING_macos := dylib
SHARED_ENDING_windows := dll
