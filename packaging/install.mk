# Installing, and the Debian package. The program finds its recipes relative to itself.

ROOT = $(DESTDIR)$(PREFIX)
DATA = $(shell find recipes samples -type f ! -name '*.py' ! -name '*.pyc' | sort)
PAGE = $(notdir $(wildcard apps/studio/page/*))
MANUAL = README.md LICENSE samples/README.md $(wildcard docs/*.md docs/*.c docs/gallery/*)
INSTALLED := bin/dotwork libexec/dotwork/read-mesh include/dotwork.h lib/libdotwork.so lib/libdotwork.so.1 \
    lib/pkgconfig/dotwork.pc include/fsot.h lib/libfsot.a lib/libfsot.so lib/libfsot.so.1 lib/pkgconfig/fsot.pc \
    share/dotwork/dotwork-blender.zip share/man/man1/dotwork.1 share/bash-completion/completions/dotwork

install_pc = sed 's|@PREFIX@|$(PREFIX)|; s|@VERSION@|$(VERSION)|; s|@PRIVATE@|$(KERNEL_LIBS)|' $(1)/$(2).pc.in \
    | install -Dm644 /dev/stdin "$(ROOT)/lib/pkgconfig/$(2).pc"

.PHONY: install uninstall deb
install: all
	install -Dm755 $(BUILD)/dotwork "$(ROOT)/bin/dotwork"
	$(if $(HELPER),install -Dm755 -t "$(ROOT)/libexec/dotwork" $(HELPER))
	install -Dm644 -t "$(ROOT)/include" pipeline/dotwork.h kernels/fsot.h
	install -Dm644 -t "$(ROOT)/lib" $(BUILD)/libdotwork.so.1 $(BUILD)/libfsot.a $(BUILD)/libfsot.so.1
	ln -sf libdotwork.so.1 "$(ROOT)/lib/libdotwork.so"
	ln -sf libfsot.so.1 "$(ROOT)/lib/libfsot.so"
	$(call install_pc,pipeline,dotwork)
	$(call install_pc,kernels,fsot)
	install -Dm644 packaging/dotwork.1 "$(ROOT)/share/man/man1/dotwork.1"
	install -Dm644 packaging/completion.bash "$(ROOT)/share/bash-completion/completions/dotwork"
	@for file in $(DATA); do install -Dm644 $$file "$(ROOT)/share/dotwork/$$file" || exit 1; done
	install -Dm644 -t "$(ROOT)/share/dotwork/studio" $(PAGE:%=apps/studio/page/%)
	install -Dm644 -t "$(ROOT)/share/dotwork" $(BUILD)/dotwork-blender.zip
	@for file in $(MANUAL); do install -Dm644 $$file "$(ROOT)/share/doc/dotwork/$$file" || exit 1; done
	$(BUILD)/dotwork schema | install -m644 /dev/stdin "$(ROOT)/share/dotwork/recipe.schema.json"
	@$(refresh_linker)

# Removes only what `install` put there, and the folders that this leaves empty.
uninstall:
	@for file in $(INSTALLED) $(addprefix share/dotwork/,$(DATA) $(PAGE:%=studio/%) recipe.schema.json) \
	    $(addprefix share/doc/dotwork/,$(MANUAL)); do rm -f "$(ROOT)/$$file"; done
	@find "$(ROOT)/libexec/dotwork" "$(ROOT)/share/dotwork" "$(ROOT)/share/doc/dotwork" -type d -empty -delete 2>/dev/null || true
	@$(refresh_linker)

refresh_linker = $(if $(DESTDIR)$(filter-out /usr /usr/local,$(PREFIX)),true,ldconfig 2>/dev/null || true)

deb: all
	rm -rf $(BUILD)/deb
	$(MAKE) --no-print-directory -o all install PREFIX=/usr DESTDIR=$(abspath $(BUILD))/deb/debian/dotwork
	packaging/deb $(BUILD) $(VERSION)
