# make            dotwork, libfsot, the add-on    make test      the test suite
# make deps       install what is missing         make bench     times and scores
# make demo       stipple a sample photograph     make install   PREFIX=/usr/local, DESTDIR=
# make core       with no outside library         WITHOUT="heif tiff" leaves out only those
# make wheels     Python's, and the add-on, for Linux, macOS and Windows
# make web        the studio as a static site, in build/web
# Settings: CUDA=0 leaves CUDA out, SANITIZE=1 or thread adds sanitizers, WERROR=1 makes warnings errors,
# V=1 prints whole commands, CUDA_ARCHITECTURES=all or "86 90" chooses the GPUs to compile for.

.DEFAULT_GOAL := all
VERSION := $(shell sed -n 's/^.define DOTWORK_VERSION "\(.*\)"/\1/p' pipeline/dotwork.h)
BUILD ?= build
PREFIX ?= /usr/local
CFLAGS ?= -O3 -g1
NVCC ?= nvcc
ifndef CUDA
export CUDA := $(if $(filter clean core web,$(MAKECMDGOALS)),0,$(shell packaging/find-cuda '$(NVCC)' '$(BUILD)'))
endif
ifeq ($(filter -j%,$(MAKEFLAGS))$(filter clean,$(MAKECMDGOALS))$(MAKELEVEL),0)
MAKEFLAGS += -j$(shell nproc 2>/dev/null || getconf _NPROCESSORS_ONLN)
endif

include packaging/systems.mk packaging/libraries.mk

WARNINGS := -Wall -Wextra $(if $(WERROR),-Werror)
SANITIZERS := $(if $(filter thread,$(SANITIZE)),-fsanitize=thread,-fsanitize=address -fsanitize=undefined -fno-sanitize-recover=all)
SANITIZERS := $(if $(SANITIZE),$(SANITIZERS) -DDOTWORK_SANITIZED)
# The first two make every processor compute alike, so that a seed gives the same bytes.
MATHS = -ffp-contract=off -fsigned-char -fno-math-errno -fno-trapping-math
# GCC 12 can skip the rounding to a float when it packs neighbouring statements into vectors. The kernels' own
# loops are tested against another compiler's, and keep that speed.
MATHS += $(if $(findstring /kernels/cpu/,$@),,-fno-tree-slp-vectorize)
COMPILE = $(CC) -std=c11 $(FEATURES_$(SYSTEM)) -D_FILE_OFFSET_BITS=64 -pthread -fopenmp-simd $(MATHS) $(WARNINGS) $(SANITIZERS) $(CPPFLAGS) $(CFLAGS)
SHAREABLE := -fPIC -fvisibility=hidden
LINK = $(CC) -pthread $(SANITIZERS) $(CFLAGS) $(LDFLAGS)
# The address sanitizer can follow the exceptions of a library that is loaded late only if C++ is there from the start.
LINK += $(if $(SANITIZE),-lstdc++)

# Starts a recipe's command: prints a short line in its place, unless V is set.
say = $(if $(V),,@printf '%-5s %s\n' '$(1)' '$(2)';)

X86_SOURCES := kernels/cpu/avx2.c kernels/cpu/avx512.c
KERNEL_SOURCES := $(filter-out $(X86_SOURCES),$(wildcard kernels/*.c kernels/*/*.c))
KERNEL_SOURCES += $(if $(filter %-x86_64,$(PLATFORM)),$(X86_SOURCES))
KERNEL_OBJECTS := $(KERNEL_SOURCES:%.c=$(BUILD)/%.o)
objects_of = $(patsubst %.c,$(BUILD)/%.o,$(filter-out $(LEFT_OUT) $(FOREIGN_SOURCES),$(sort $(1))))
HELPER_OBJECTS := $(call objects_of,$(assimp_SOURCES))
PIPELINE_OBJECTS := $(call objects_of,$(filter-out $(assimp_SOURCES),$(shell find pipeline stages -name '*.c')))
APP_OBJECTS := $(call objects_of,$(wildcard apps/cli/*.c apps/cli/*/*.c apps/studio/*.c))
HELPER := $(if $(HELPER_OBJECTS),$(BUILD)/read-mesh)
KERNEL_LIBS := -pthread -lm

ifeq ($(CUDA),1)
KERNEL_OBJECTS += $(BUILD)/kernels/cuda/backend.o
CUDA_ROOT := $(dir $(realpath $(shell command -v $(NVCC))))..
CUDA_RUNTIME := -L$(abspath $(CUDA_ROOT)/lib64) -Wl,--whole-archive -lcudart_static -Wl,--no-whole-archive
KERNEL_LIBS += -lstdc++ -ldl -lrt
$(BUILD)/libfsot.a: $(BUILD)/kernels/cuda/runtime.o
$(BUILD)/kernels/choose_backend.o: COMPILE += -DFSOT_WITH_CUDA
endif

.PHONY: all core built-in deps demo clean FORCE
all: $(BUILD)/dotwork $(BUILD)/libdotwork.so $(BUILD)/libfsot.a $(BUILD)/libfsot.so $(BUILD)/dotwork-blender.zip

core:
	@$(MAKE) --no-print-directory BUILD=$(BUILD)/core WITHOUT='$(OPTIONAL)' CUDA=0 $(BUILD)/core/dotwork $(BUILD)/core/libdotwork.so

NEEDS_test = test
NEEDS_gallery = test-apps
NEEDS_bench = test-apps
NEEDS_wheels = wheels
NEEDS_web = web
NEEDS_test-apps = test-apps
NEEDS_test-races = checks
NEEDS_test-release = checks test-apps
NEEDS_lint = checks
NEEDS_fuzz = checks
deps:
	@packaging/deps $(sort $(foreach goal,$(MAKECMDGOALS),$(NEEDS_$(goal))))

demo: $(BUILD)/dotwork
	$(BUILD)/dotwork run cmyk

built-in:
	$(PYTHON) packaging/build_in.py > $(BUILD)/built_in.inc && mv $(BUILD)/built_in.inc pipeline/formats/keys

clean:
	rm -rf $(BUILD)

# Changes when a setting does, so that everything is rebuilt. It also makes the build wait for `deps`.
SETTINGS := $(CC) $(MATHS) $(SHAREABLE) $(CPPFLAGS) $(CFLAGS) $(CUDA) $(CUDA_ARCHITECTURES) $(SANITIZE) $(WERROR)
$(BUILD)/settings: FORCE | $(filter deps,$(MAKECMDGOALS))
	@mkdir -p $(@D)
	@echo '$(SETTINGS)' | cmp -s - $@ || echo '$(SETTINGS)' > $@

$(BUILD)/kernels/cpu/avx2.o: COMPILE += -mavx2
$(BUILD)/kernels/cpu/avx512.o: COMPILE += -mavx512f -mavx512bw -mprefer-vector-width=512
$(BUILD)/kernels/%.o: kernels/%.c $(BUILD)/settings
	@mkdir -p $(@D)
	$(call say,cc,$<) $(COMPILE) -I. $(SHAREABLE) -MMD -MP -c $< -o $@

$(BUILD)/without: FORCE
	@mkdir -p $(@D)
	@echo '$(ABSENT)' | cmp -s - $@ || echo '$(ABSENT)' > $@
$(BUILD)/pipeline/libraries/absent.o: $(BUILD)/without
$(BUILD)/pipeline/libraries/absent.o: COMPILE += -DWITHOUT='" $(ABSENT) "' $(ABSENT:%=-DWITHOUT_%)

$(BUILD)/%.o: %.c $(BUILD)/settings
	@mkdir -p $(@D)
	@$(REQUIRE_PACKAGES)
	$(call say,cc,$<) $(COMPILE) -I. $(PACKAGE_CFLAGS) $(SHAREABLE) -MMD -MP -c $< -o $@

# By default, code for the common GPUs, and PTX that the driver compiles for any other from Turing on.
# Numbers are compute capabilities; any other word goes to nvcc's -arch.
CUDA_NUMBERS = $(filter 1% 5% 6% 7% 8% 9%,$(CUDA_ARCHITECTURES))
CUDA_COMMON = -arch=compute_75 -code=compute_75,sm_75,sm_86
CUDA_CHOSEN = $(foreach n,$(CUDA_NUMBERS),-gencode arch=compute_$(n),code=[sm_$(n),compute_$(n)]) \
    $(addprefix -arch=,$(filter-out $(CUDA_NUMBERS),$(CUDA_ARCHITECTURES)))
CUDA_TARGETS = $(if $(CUDA_ARCHITECTURES),$(CUDA_CHOSEN),$(CUDA_COMMON))
$(BUILD)/kernels/cuda/backend.o: kernels/cuda/backend.cu $(wildcard kernels/cuda/*.cuh kernels/*.h kernels/*/*.h) $(BUILD)/settings
	@mkdir -p $(@D)
	$(call say,nvcc,$<) $(NVCC) -std=c++17 -I. -O3 -fmad=false $(CUDA_TARGETS) --threads 0 -Wno-deprecated-gpu-targets \
	    -Xptxas --warn-on-spills $(if $(WERROR),-Werror all-warnings -Xptxas -Werror) \
	    $(addprefix -Xcompiler ,-fPIC -fvisibility=hidden $(WARNINGS)) -c $< -o $@

# The archive holds CUDA's runtime, so that linking with it needs no toolkit.
$(BUILD)/kernels/cuda/runtime.o: $(BUILD)/settings
	@mkdir -p $(@D)
	$(call say,link,$@) $(CC) -r -nostdlib $(CUDA_RUNTIME) -o $@

$(BUILD)/libfsot.a: $(KERNEL_OBJECTS)
	@rm -f $@
	$(call say,ar,$@) $(AR) rcs $@ $^

$(BUILD)/libfsot.so: $(KERNEL_OBJECTS)
	$(call say,link,$@) $(LINK) -shared -Wl,-soname,libfsot.so.1 -Wl,--exclude-libs,ALL $^ $(CUDA_RUNTIME) $(KERNEL_LIBS) -o $@.1
	@ln -sf libfsot.so.1 $@

# All of the library, for the project's own programs. It is not installed, since its inner names have no prefix.
$(BUILD)/pipeline.a: $(PIPELINE_OBJECTS)
	@rm -f $@
	$(call say,ar,$@) $(AR) qcs $@ $^
PIPELINE := $(BUILD)/pipeline.a $(BUILD)/libfsot.a
PIPELINE_LIBS = $(call libraries_of,$(filter-out assimp studio,$(PRESENT))) $(KERNEL_LIBS) $(SYSTEM_LIBS_$(SYSTEM))

$(BUILD)/libdotwork.so: $(PIPELINE_OBJECTS) $(BUILD)/libfsot.a pipeline/exports.map | $(HELPER)
	$(call say,link,$@) $(LINK) -shared -Wl,-soname,libdotwork.so.1 -Wl,--version-script=pipeline/exports.map \
	    $(filter-out %.map,$^) $(PIPELINE_LIBS) -o $@.1
	@ln -sf libdotwork.so.1 $@

$(BUILD)/read-mesh: $(HELPER_OBJECTS) $(PIPELINE)
	$(call say,link,$@) $(LINK) $^ $(call libraries_of,assimp) $(PIPELINE_LIBS) -o $@

APP_LIBS = $(call libraries_of,$(filter studio,$(PRESENT))) $(PIPELINE_LIBS)
$(BUILD)/dotwork: $(APP_OBJECTS) $(PIPELINE) | $(HELPER)
	$(call say,link,$@) $(LINK) $^ $(APP_LIBS) -o $@

include packaging/python.mk packaging/web.mk packaging/install.mk tests/tests.mk docs/docs.mk
-include $(KERNEL_OBJECTS:.o=.d) $(PIPELINE_OBJECTS:.o=.d) $(APP_OBJECTS:.o=.d) $(HELPER_OBJECTS:.o=.d)
