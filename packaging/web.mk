# The studio as a static site: its page, with the core as WebAssembly in place of the server.

WEB := $(BUILD)/web
WASM := $(BUILD)/cross/browser-wasm32/dotwork.wasm
TARGET_browser-wasm32 := wasm32-wasi
CPU_browser-wasm32 := -mcpu=generic+atomics+bulk_memory+simd128

# It is linked by the make that CROSS starts. The page makes the memory, and gives each worker a stack.
WASM_EXPORTS := malloc free __stack_pointer __wasm_init_tls
# These come first, or the C library's stand-ins for threads would.
SYSTEM_OBJECTS := $(call objects_of,$(wildcard pipeline/system/browser/*.c))

# Or the compiler would turn the bodies of malloc and calloc into calls of themselves.
$(BUILD)/pipeline/system/browser/memory.o: COMPILE += -fno-builtin
$(BUILD)/dotwork.wasm: $(SYSTEM_OBJECTS) $(BUILD)/apps/web/host.o $(PIPELINE_OBJECTS) $(KERNEL_OBJECTS)
	$(call say,link,$@) $(LINK) -mexec-model=reactor -rdynamic $(WASM_EXPORTS:%=-Wl,--export=%) \
	    -Wl,--import-memory,--shared-memory,--max-memory=2147483648,-z,stack-size=2097152 $^ -o $@

NODE_MODULES ?= /usr/share/nodejs
WEB_LIBRARIES := $(NODE_MODULES)/js-yaml/dist/js-yaml.mjs $(NODE_MODULES)/pako/dist/pako.esm.mjs

.PHONY: web
web: | $(filter deps,$(MAKECMDGOALS))
	@$(PYTHON) -c 'import ziglang' 2>/dev/null && ls $(WEB_LIBRARIES) >/dev/null 2>&1 || \
	    { echo "The site needs Zig, js-yaml and pako: run packaging/deps web." >&2; exit 1; }
	+@$(call CROSS,browser-wasm32) $(WASM)
	$(call say,site,$(WEB)) packaging/site $(WEB) $(WASM) $(NODE_MODULES) $(dir $(ZIG))
