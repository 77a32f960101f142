# Installing, and the Debian package. The program finds its recipes relative to itself.

ROOT = $(DESTDIR)$(PREFIX)
DATA = $(shell find recipes samples -type f ! -name '*.py' ! -name '*.pyc' | sort)
PAGE = $(notdir $(wildcard apps/studio/page/*))
MANUAL = README.md LICENSE samples/README.md $(wildcard docs/*.md docs/*.c docs/gallery/*)
INSTALLED := bin/dotwork include/fsot.h lib/libfsot.a lib/libfsot.so lib/libfsot.so.1 lib/pkgconfig/fsot.pc \
    share/dotwork/dotwork-blender.zip share/man/man1/dotwork.1 share/bash-completion/completions/dotwork

.PHONY: install uninstall deb
install: all
	install -Dm755 $(BUILD)/dotwork "$(ROOT)/bin/dotwork"
	install -Dm644 kernels/fsot.h "$(ROOT)/include/fsot.h"
	install -Dm644 -t "$(ROOT)/lib" $(BUILD)/libfsot.a $(BUILD)/libfsot.so.1
	ln -sf libfsot.so.1 "$(ROOT)/lib/libfsot.so"
	sed 's|@PREFIX@|$(PREFIX)|; s|@VERSION@|$(VERSION)|; s|@PRIVATE@|$(KERNEL_LIBS)|' kernels/fsot.pc.in \
	    | install -Dm644 /dev/stdin "$(ROOT)/lib/pkgconfig/fsot.pc"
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
	@find "$(ROOT)/share/dotwork" "$(ROOT)/share/doc/dotwork" -type d -empty -delete 2>/dev/null || true
	@$(refresh_linker)

refresh_linker = $(if $(DESTDIR)$(filter-out /usr /usr/local,$(PREFIX)),true,ldconfig 2>/dev/null || true)

deb: all
	rm -rf $(BUILD)/deb
	$(MAKE) --no-print-directory -o all install PREFIX=/usr DESTDIR=$(abspath $(BUILD))/deb/debian/dotwork
	packaging/deb $(BUILD) $(VERSION)
