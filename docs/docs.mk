# The manual's generated parts.

.PHONY: reference gallery
reference: $(BUILD)/dotwork
	$(BUILD)/dotwork reference > docs/reference.md

gallery: $(BUILD)/dotwork
	$(PYTHON) docs/make_gallery.py $(BUILD)/dotwork
	PYTHONPATH=tests/e2e $(PYTHON) docs/photograph_studio.py $(BUILD)/dotwork
