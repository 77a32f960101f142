# The manual's generated parts.

.PHONY: reference gallery
reference: $(BUILD)/dotwork
	$(BUILD)/dotwork reference > docs/reference.md

gallery: $(BUILD)/dotwork
	$(PYTHON) docs/make_gallery.py $(BUILD)/dotwork
	PYTHONPATH=tests/e2e $(PYTHON) docs/photograph_studio.py $(BUILD)/dotwork
	for scene in sky-isle island; do $(BUILD)/dotwork run $$scene --formats usda --out $(BUILD)/gallery --quiet && \
	    .venv/blender/bin/python docs/render_with_cycles.py $(BUILD)/gallery/$$scene.usda \
	    $(CURDIR)/docs/gallery/$$scene-cycles.jpg 1100 32 || exit 1; done
