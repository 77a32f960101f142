/* Chooses between the CPU and CUDA back ends. */
#pragma once

#include "kernels/binned/tile.h"
#include "kernels/core/task.h"

/* By the options, and under FSOT_BACKEND_AUTO by the job's size. */
fsot_status fsot_choose_backends(const SolveTask *task, Backends *backends);
