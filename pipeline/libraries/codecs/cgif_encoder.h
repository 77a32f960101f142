/* Encodes a GIF with cgif. Faults of the file stay on it, for whoever closes it. */
#pragma once

#include "pipeline/dotwork.h"

#include <stdbool.h>
#include <stdio.h>

/* Frame 0 makes the encoder. False if memory has run out. */
bool gif_encoder_add(void **encoder, FILE *file, const dotwork_gif_frame *frame);
void gif_encoder_close(void *encoder);
