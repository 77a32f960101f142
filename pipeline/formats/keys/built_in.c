#include "pipeline/formats/keys/built_in.h"

#include "pipeline/formats/keys/built_in.inc"
