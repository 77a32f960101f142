/* Lightens a separation, so that its plot ends in the time that the request allows. */
#pragma once

#include "pipeline/engine/stage.h"
#include "stages/separate/marking.h"

/* It says what was given up. `marking` is NULL for plain dots. */
bool meet_deadline(Call *call, const Marking *marking);
