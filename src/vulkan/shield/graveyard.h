/* After a removal the backend hears that its work is done, and frees what that work uses. If the
 * GPU is in truth slow or hung, the objects lie here until the work has really ended. */
#pragma once

#include "vulkan/data/gpu.h"

typedef void (*grave_function)(struct gpu *gpu, uint64_t handle);

/* Calls "destroy" now if that is safe, and otherwise later, in the order of these calls. */
void graveyard_destroy(struct gpu *gpu, grave_function destroy, uint64_t handle);
/* For when the work has ended. */
void graveyard_empty(struct gpu *gpu);
