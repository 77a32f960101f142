# Tests, checks, fuzzing and benchmarks.

PYTHON ?= $(shell test -x .venv/bin/python && echo .venv/bin/python || echo python3)
UNIT_TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/unit/test_*.c))

.PHONY: windows-tests test test-apps test-races races test-release test-arm test-unit test-emulated test-gpu test-e2e lint fuzz fuzzers bench
# The C tests take a core each, so they run side by side.
# The emulation has its own sanitizer, so a sanitized run need not repeat it.
test: all python $(UNIT_TESTS) $(BUILD)/tests/cuda/test_cuda $(if $(SANITIZE),,$(BUILD)/tests/cuda/emulated-32 $(BUILD)/tests/cuda/emulated-256)
	@$(MAKE) --output-sync --no-print-directory test-unit $(if $(SANITIZE),,test-emulated)
	@$(MAKE) -j1 --no-print-directory test-gpu test-e2e

# What needs other programs than the libraries.
test-apps: all python web wheel-linux-x86_64 windows-tests $(BUILD)/tests/hosts/from_memory
	@$(MAKE) --no-print-directory test-arm
	DOTWORK_BUILD=$(BUILD) $(PYTHON) -m pytest -n 2 tests/apps $(PYTEST_FLAGS)

# The solver, the engine and the studio's server, under the thread sanitizer. Older ones need addresses that
# are not random. It holds a signal back during a read, so the test of that is left out.
test-races:
	setarch -R $(MAKE) --no-print-directory races BUILD=$(BUILD)/races CC=clang CUDA=0 SANITIZE=thread CFLAGS='-O2 -g1 -Wno-pass-failed'
races: export TSAN_OPTIONS = halt_on_error=1 exitcode=99 suppressions=$(CURDIR)/tests/races.supp
races: all $(patsubst %,$(BUILD)/tests/unit/test_%.run,threads solver polish mesh engine views api)
	DOTWORK_BUILD=$(BUILD) DOTWORK_SANITIZED=1 $(PYTHON) -m pytest -n 2 $(PYTEST_FLAGS) \
	    -k '(test_studio or test_engine or thread) and not waits_for_its_input'

# What takes too long for every change. Python for Windows comes through micromamba.
test-release:
	DOTWORK_THOROUGH=1 DOTWORK_SEQUENCES=1000 $(MAKE) --no-print-directory test
	$(MAKE) --no-print-directory wheels
	DOTWORK_BUILD=$(BUILD) DOTWORK_THOROUGH=1 $(PYTHON) -m pytest tests/apps/test_distribution.py tests/apps/test_blender.py
	$(MAKE) --no-print-directory fuzz

RUN_UNIT_TEST := LOCPATH=$(BUILD)/locales LSAN_OPTIONS=suppressions=tests/leaks.supp:print_suppressions=0
# The longest test starts first, in two halves.
STOPPING := $(BUILD)/tests/unit/test_stopping
test-unit: stopping-cancelled stopping-memory $(addsuffix .run,$(filter-out $(STOPPING),$(UNIT_TESTS)))
stopping-%: $(STOPPING)
	@$(RUN_UNIT_TEST) $< '*$**'
$(UNIT_TESTS:%=%.run): %.run: % | $(BUILD)/locales/tr_TR.UTF-8
	@$(RUN_UNIT_TEST) $<

$(BUILD)/locales/%.UTF-8:
	@mkdir -p $(@D)
	$(call say,data,$@) localedef -i $* -f UTF-8 $@

test-e2e: all python $(BUILD)/tests/unit/dump_picture $(BUILD)/tests/unit/test_elementary.o
	DOTWORK_BUILD=$(BUILD) DOTWORK_SANITIZED=$(SANITIZE) $(PYTHON) -m pytest -n 2 $(PYTEST_FLAGS)

$(BUILD)/tests/unit/test_stopping: private LINK += -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc
$(BUILD)/tests/unit/test_kernels: $(if $(filter %/avx512.o,$(KERNEL_OBJECTS)),$(BUILD)/tests/unit/emulated_avx512.o)
CMOCKA := -lcmocka
LIBRARY_TESTS := $(addprefix $(BUILD)/tests/,unit/test_cores unit/test_elementary unit/test_kernels unit/test_mesh unit/test_solver unit/test_threads cuda/test_cuda)
$(LIBRARY_TESTS): %: %.o $(BUILD)/libfsot.a
	$(call say,link,$@) $(LINK) $^ $(CMOCKA) $(KERNEL_LIBS) -o $@

$(BUILD)/tests/cross/fingerprint: %: %.o $(BUILD)/libfsot.a
	$(call say,link,$@) $(LINK) $^ $(KERNEL_LIBS) -o $@

$(filter-out $(LIBRARY_TESTS),$(UNIT_TESTS)) $(BUILD)/tests/unit/dump_picture: %: %.o $(PIPELINE) | $(BUILD)/tests/unit/read-mesh
	$(call say,link,$@) $(LINK) $^ $(CMOCKA) $(PIPELINE_LIBS) -o $@

# The library looks for its helper beside the program.
$(BUILD)/tests/unit/read-mesh: | $(HELPER)
	@mkdir -p $(@D) && ln -sf ../../read-mesh $@

$(BUILD)/tests/unit/emulated_avx512.o: kernels/cpu/avx512.c $(BUILD)/settings
	@mkdir -p $(@D)
	$(call say,cc,$<) $(COMPILE) -O1 -Wno-psabi -I. -Itests/unit/simde -idirafter /usr/include -Dfsot_avx512_kernels=emulated_avx512_kernels -MMD -MP -c $< -o $@

# The CUDA source, compiled as C++ against the emulation, always under the address sanitizer. Blocks of 32 threads
# are quick to emulate; blocks of 256 are the device's own.
EMULATED := $(BUILD)/tests/cuda
EMULATION_FLAGS := -O2 -g1 -fsanitize=address $(MATHS) $(WARNINGS) -I. -Itests/cuda/emulation -DFSOT_CUDA_MOST_BLOCKS=500
EMULATION_HEADERS := $(wildcard kernels/*.h kernels/*/*.h kernels/cuda/*.cuh tests/unit/*.h) $(shell find tests/cuda/emulation -type f)
.PRECIOUS: $(EMULATED)/backend-%.o
$(EMULATED)/backend-%.o: kernels/cuda/backend.cu $(EMULATION_HEADERS)
	@mkdir -p $(@D)
	$(call say,c++,$<) $(CXX) -std=c++17 $(EMULATION_FLAGS) -DFSOT_CUDA_BLOCK=$* -x c++ -c $< -o $@

$(EMULATED)/emulator.o: tests/cuda/emulation/emulator.cpp $(EMULATION_HEADERS)
	@mkdir -p $(@D)
	$(call say,c++,$<) $(CXX) -std=c++17 $(EMULATION_FLAGS) -c $< -o $@

$(EMULATED)/emulated-%: tests/cuda/test_cuda.c kernels/choose_backend.c $(EMULATED)/backend-%.o $(EMULATED)/emulator.o \
        $(filter-out %/choose_backend.o %/cuda/backend.o,$(KERNEL_OBJECTS))
	$(call say,link,$@) $(COMPILE) $(EMULATION_FLAGS) -DEMULATED -DFSOT_WITH_CUDA -DFSOT_CUDA_WORTHWHILE_POINTS=200 \
	    $^ -Wl,--wrap=fsot_seconds -lcmocka -lstdc++ -lm -o $@

test-emulated: $(EMULATED)/emulated-32 $(EMULATED)/emulated-256
	@$(EMULATED)/emulated-32
	@$(EMULATED)/emulated-256 '*_match*_the_cpu'

test-gpu: $(BUILD)/tests/cuda/test_cuda $(BUILD)/dotwork
	@$<
	@DOTWORK_BUILD=$(BUILD) PYTHONPATH=tests/e2e $(PYTHON) tests/bench/bench.py gpu

# The library for 64-bit ARM, under qemu. It must give this processor's points, and its hot loops must be vector code.
ARM := $(BUILD)/arm
test-arm: $(BUILD)/tests/cross/fingerprint
	@$(MAKE) --no-print-directory BUILD=$(ARM) CC=aarch64-linux-gnu-gcc AR=aarch64-linux-gnu-ar CUDA=0 SANITIZE= \
	    CMOCKA= PACKAGE_CFLAGS= $(addprefix $(ARM)/tests/,unit/test_kernels unit/test_solver cross/fingerprint)
	@tests/cross/run-arm $(ARM) $<

# What tests/apps/test_windows.py runs under Wine.
WINDOWS_TESTS := $(addprefix unit/test_,api kernels mesh paths polish solver threads tour values) hosts/from_memory
windows-tests: wheel-windows-x86_64
	+@$(call CROSS,windows-x86_64) CMOCKA= $(WINDOWS_TESTS:%=$(BUILD)/cross/windows-x86_64/tests/%)
$(BUILD)/tests/%.o: COMPILE += $(if $(CMOCKA),,-Itests/cross)

$(BUILD)/tests/hosts/%.o: COMPILE += -Ipipeline
$(BUILD)/tests/hosts/from_memory: %: %.o $(PIPELINE)
	$(call say,link,$@) $(LINK) $^ $(PIPELINE_LIBS) -o $@

SHARING := fsot_share fsot_share_phases fsot_share_graph context_relay
$(BUILD)/dotwork-scaling: $(BUILD)/tests/bench/scaling.o $(APP_OBJECTS) $(PIPELINE) | $(HELPER)
	$(call say,link,$@) $(LINK) $(SHARING:%=-Wl,--wrap=%) $^ $(APP_LIBS) -o $@

bench: $(BUILD)/dotwork $(BUILD)/dotwork-scaling wheel-linux-x86_64 web
	@DOTWORK_BUILD=$(BUILD) PYTHONPATH=tests/e2e $(PYTHON) tests/bench/bench.py $(ONLY)

C_FILES = $(shell find apps kernels pipeline stages tests docs -name '*.c' ! -path 'tests/release/*' ! -path '*/windows/*' ! -path '*/browser/*' ! -path 'apps/web/*')
TIDY_FLAGS = -std=c11 -D_GNU_SOURCE -fopenmp-simd -mavx2 -mavx512f -mavx512bw -I. -Ikernels -Ipipeline -DEMULATED -DFSOT_CUDA_MOST_BLOCKS=500 $(PACKAGE_CFLAGS)
lint: | $(filter deps,$(MAKECMDGOALS))
	find apps kernels pipeline stages tests docs -regex '.*\.\(c\|h\|cu\|cuh\|cpp\)' ! -path 'tests/release/*' \
	    | xargs clang-format --dry-run -Werror
	echo $(C_FILES) | xargs -n 8 -P $(shell nproc) sh -c 'clang-tidy --quiet "$$@" -- $(TIDY_FLAGS) 2>/dev/null' tidy
	clang-tidy --quiet $(filter %.c,$(wildcard apps/*/windows/* pipeline/*/windows/*)) -- -std=c11 -I. $(FEATURES_windows) \
	    --target=x86_64-w64-mingw32 -isystem $(dir $(ZIG))lib/libc/include/any-windows-any 2>/dev/null
	clang-tidy --quiet $(wildcard apps/web/*.c pipeline/system/browser/*.c) kernels/cpu/portable.c -- -std=c11 -I. $(FEATURES_browser) \
	    --target=wasm32-wasi -nostdlibinc -pthread -msimd128 -fopenmp-simd $(patsubst %,-idirafter $(dir $(ZIG))lib/libc/include/%-musl,wasm-wasi generic) 2>/dev/null
	clang-tidy --quiet kernels/cuda/backend.cu tests/cuda/emulation/emulator.cpp -- -x c++ -std=c++17 \
	    -I. -Itests/cuda/emulation 2>/dev/null
	NODE_PATH=/usr/share/nodejs eslint --format unix --max-warnings 0 apps/studio/page apps/web
	$(PYTHON) -m ruff check .
	$(PYTHON) -m ruff format --check .
	$(PYTHON) -m mypy

# Each target runs for FUZZ_SECONDS. What it finds is left in build/fuzz.
FUZZ_SECONDS ?= 600
FUZZERS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/fuzz/*.c))
fuzz:
	$(MAKE) fuzzers BUILD=$(BUILD)/fuzz CC=clang CUDA=0 SANITIZE=1 CFLAGS='-O1 -g -fsanitize=fuzzer-no-link -DMAX_PICTURE_PIXELS=100000'
	cd $(BUILD)/fuzz && mkdir -p corpus/recipe corpus/csv corpus/units corpus/inks corpus/machine && cp $(CURDIR)/samples/machines/* corpus/machine && \
	    cp $(CURDIR)/recipes/* corpus/recipe && \
	    head -n 6 $(CURDIR)/samples/points.csv > corpus/csv/head && \
	    printf 'name,color,opaque\nsepia,#704214,\n"gel, white",ivory,true\n' > corpus/inks/pens && \
	    for text in 1.5e2mm 100_000k 'A4 landscape' 8.5x11in '#ff48b0' '1h 30min'; do printf %s "$$text" > "corpus/units/$$text"; done
	$(PYTHON) tests/fuzz/seed_pictures.py $(BUILD)/fuzz/corpus/picture
	cp -r tests/fuzz/seeds/* $(BUILD)/fuzz/corpus
	ls tests/fuzz/*.c | xargs -n 1 basename -s .c | xargs -P 0 -I @ env $(BUILD)/fuzz/tests/fuzz/@ $(BUILD)/fuzz/corpus/@ \
	    -max_total_time=$(FUZZ_SECONDS) -max_len=4096 -timeout=5 -verbosity=0 -print_final_stats=1 -artifact_prefix=$(BUILD)/fuzz/@-

fuzzers: $(FUZZERS)
$(FUZZERS): %: %.o $(filter-out %/import.o,$(HELPER_OBJECTS)) $(PIPELINE)
	$(call say,link,$@) $(LINK) -fsanitize=fuzzer $^ $(APP_LIBS) -o $@

-include $(wildcard $(BUILD)/tests/*/*.d)
