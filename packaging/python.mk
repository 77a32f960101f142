# The Python package, its wheels, and the add-on that carries it.

# Its library is libdotwork with the solver's own calls and the command line.
PACKAGE := $(BUILD)/python/dotwork
CARRIED := $(BUILD)/libdotwork-$(PLATFORM).$(SHARED_ENDING_$(SYSTEM))
EXPORTS_linux := -Wl,--version-script=apps/python/exports.map
$(CARRIED): $(filter-out %/main.o,$(APP_OBJECTS)) $(PIPELINE_OBJECTS) $(KERNEL_OBJECTS) apps/python/exports.map
	$(call say,link,$@) $(LINK) -shared $(EXPORTS_$(SYSTEM)) $(filter %.o,$^) $(CUDA_RUNTIME) $(APP_LIBS) -o $@

# It is laid out as an installed prefix, so the library finds its data and its helper.
MODULES := $(wildcard apps/python/dotwork/*.py) apps/python/dotwork/py.typed
.PHONY: python wheels
python: $(PACKAGE)
$(PACKAGE): $(CARRIED) $(HELPER) $(MODULES) $(wildcard recipes/* samples/* apps/studio/page/*)
	@rm -rf $@ && mkdir -p $@/lib $@/share/dotwork
	@tar -c $(DATA) | tar -xC $@/share/dotwork
	@$(if $(filter studio,$(PRESENT)),cp -r apps/studio/page $@/share/dotwork/studio)
	$(call say,copy,$@) cp $(MODULES) $@ && cp $(CARRIED) $(HELPER) $@/lib

# make_add_on LIBRARIES
ADD_ON := $(wildcard apps/blender/*.py) apps/blender/blender_manifest.toml LICENSE $(MODULES)
define make_add_on
@rm -rf $@ $(@D)/blender && mkdir -p $(@D)/blender/dotwork/lib
@cp apps/blender/*.py LICENSE $(@D)/blender && cp $(MODULES) $(@D)/blender/dotwork && cp $(1) $(@D)/blender/dotwork/lib
@sed 's/@VERSION@/$(VERSION)/' apps/blender/blender_manifest.toml > $(@D)/blender/blender_manifest.toml
$(call say,zip,$@) cd $(@D)/blender && zip -qrX ../$(@F) .
endef
$(BUILD)/dotwork-blender.zip: $(ADD_ON) $(CARRIED)
	$(call make_add_on,$(CARRIED))

# For each platform: Zig's name for it, with the oldest system that it is to run on, and the wheel's.
PLATFORMS ?= linux-x86_64 linux-arm64 macos-arm64 macos-x86_64 windows-x86_64
TARGET_linux-x86_64 := x86_64-linux-gnu.2.28 manylinux_2_28_x86_64
TARGET_linux-arm64 := aarch64-linux-gnu.2.28 manylinux_2_28_aarch64
TARGET_macos-arm64 := aarch64-macos.11.0 macosx_11_0_arm64
TARGET_macos-x86_64 := x86_64-macos.11.0 macosx_11_0_x86_64
TARGET_windows-x86_64 := x86_64-windows-gnu win_amd64

ZIG = $(shell $(PYTHON) -c 'import ziglang; print(ziglang.__path__[0])')/zig
CROSS = $(MAKE) --no-print-directory BUILD=$(BUILD)/cross/$(1) PLATFORM=$(1) WITHOUT='$(OPTIONAL)' CUDA=0 SANITIZE= \
    CC='$(ZIG) cc -target $(strip $(firstword $(TARGET_$(1))) $(CPU_$(1)))' AR='$(ZIG) ar' CFLAGS='-O3 -g0 -Wno-pass-failed' LDFLAGS=-s

wheels: $(BUILD)/wheels/dotwork-blender.zip
wheel-%: FORCE | $(filter deps,$(MAKECMDGOALS))
	+@$(call CROSS,$*) python
	$(call say,wheel,$*) DOTWORK_PACKAGE=$(BUILD)/cross/$*/python/dotwork DOTWORK_PLATFORM=$(lastword $(TARGET_$*)) \
	    $(PYTHON) -m hatchling build --target wheel --directory $(BUILD)/wheels
$(BUILD)/wheels/dotwork-blender.zip: $(ADD_ON) $(PLATFORMS:%=wheel-%)
	$(call make_add_on,$(PLATFORMS:%=$(BUILD)/cross/%/python/dotwork/lib/*))
