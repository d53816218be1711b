/* Follows the objects that a device makes, for the features that it has on. */
#pragma once

#include "dred/state.h"

/* False without memory. */
bool creators_hook(const struct dred *dred);
