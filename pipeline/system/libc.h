/* The few functions beyond standard C that are used throughout. */
#pragma once

#include <stdio.h>
#include <string.h>
#include <strings.h>
