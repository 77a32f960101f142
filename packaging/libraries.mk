# The outside libraries. WITHOUT names those to leave out; pipeline/libraries/absent.c then stands in.
# Each has its sources, the packages that are linked, and those that are loaded only when a job needs them.

OPTIONAL := assimp cairo cgif gif heif jpeg kissfft lcms png qhull studio tiff webp yaml zlib
sources_in = $(wildcard $(addprefix pipeline/libraries/,$(1)))

assimp_SOURCES := $(call sources_in,assimp/*.c)
assimp_LINKED := jansson
assimp_LOADED := assimp
cairo_SOURCES := $(call sources_in,cairo/*.c)
cairo_LINKED := cairo
cgif_SOURCES := $(call sources_in,codecs/cgif_encoder.c)
cgif_LINKED := cgif
gif_SOURCES := $(call sources_in,codecs/giflib.c)
gif_LIBS := -lgif
heif_SOURCES := $(call sources_in,codecs/heif*.c)
heif_LOADED := libheif
jpeg_SOURCES := $(call sources_in,codecs/jpeg.c codecs/exif.c)
jpeg_LINKED := libjpeg libexif
kissfft_SOURCES := $(call sources_in,kissfft.c)
kissfft_LINKED := kissfft-float
lcms_SOURCES := $(call sources_in,lcms.c)
lcms_LINKED := lcms2
png_SOURCES := $(call sources_in,codecs/png.c codecs/exif.c)
png_LINKED := libpng libexif
qhull_SOURCES := $(call sources_in,qhull.c)
qhull_LINKED := qhull_r
studio_SOURCES := $(wildcard apps/studio/*.c)
studio_LINKED := jansson minizip
studio_LOADED := libmicrohttpd
tiff_SOURCES := $(call sources_in,codecs/*tiff*.c)
tiff_LOADED := libtiff-4
webp_SOURCES := $(call sources_in,codecs/webp.c codecs/exif.c)
webp_LINKED := libwebpdemux libwebp libexif
yaml_SOURCES := $(call sources_in,yaml.c)
yaml_LINKED := yaml-0.1
zlib_SOURCES := $(call sources_in,zlib.c)
zlib_LINKED := zlib

# WITHOUT=missing leaves out those that this machine lacks. giflib has no package file.
gif_HEADER := gif_lib.h
has_packages = $(if $(strip $(1)),pkg-config --exists $(1),true)
is_installed = $(shell $(call has_packages,$($(1)_LINKED) $($(1)_LOADED)) 2>/dev/null && \
    $(CC) $(CPPFLAGS) $(addprefix -include ,$($(1)_HEADER)) -fsyntax-only -x c /dev/null 2>/dev/null && echo yes)
ifeq ($(WITHOUT),missing)
override WITHOUT := $(foreach library,$(OPTIONAL),$(if $(call is_installed,$(library)),,$(library)))
endif

ifneq ($(filter-out $(OPTIONAL),$(WITHOUT)),)
$(error WITHOUT takes some of: $(OPTIONAL))
endif
# These two read colours through Little CMS.
ABSENT := $(sort $(WITHOUT) $(if $(filter lcms,$(WITHOUT)),heif tiff))
PRESENT := $(filter-out $(ABSENT),$(OPTIONAL))

each = $(foreach library,$(2),$($(library)_$(1)))
LEFT_OUT := $(filter-out $(call each,SOURCES,$(PRESENT)),$(call each,SOURCES,$(ABSENT))) \
    $(if $(filter studio,$(PRESENT)),apps/cli/no_studio.c)
PACKAGES := $(sort $(call each,LINKED,$(PRESENT)) $(call each,LOADED,$(PRESENT)))
ask_for = $(if $(strip $(2)),$(shell pkg-config $(1) $(2)))
libraries_of = $(call ask_for,--libs,$(sort $(call each,LINKED,$(1)))) $(call each,LIBS,$(1))
# Looked up when first used, so that `make deps demo` works on a machine that lacks them.
PACKAGE_CFLAGS = $(eval PACKAGE_CFLAGS := $(patsubst -I%,-isystem %,$(call ask_for,--cflags,$(PACKAGES))))$(PACKAGE_CFLAGS)
REQUIRE_PACKAGES = $(call has_packages,$(PACKAGES)) || \
    { echo "Some libraries are missing: run packaging/deps, or make core." >&2; exit 1; }
