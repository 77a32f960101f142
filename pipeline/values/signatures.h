/* Tells containers apart by their first bytes. */
#pragma once

#include "pipeline/base/files.h"

bool bytes_have_at(const Bytes *file, size_t offset, const char *signature, size_t size);
bool looks_like_heif(const Bytes *start);
bool looks_like_video(const Bytes *start);
bool looks_like_svg(const Bytes *start);
/* An animated AVIF or HEIC: a picture, and a video too. */
bool looks_like_heif_sequence(const Bytes *start);
/* By its name. */
bool is_svg_file(const char *path);
