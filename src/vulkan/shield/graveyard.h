/* After a removal the backend hears that its work is done, and frees what that work uses. If the
 * GPU is in truth slow or hung, the objects lie here until the work has really ended. */
#pragma once

#include "vulkan/data/gpu.h"

typedef void (*grave_function)(struct gpu *gpu, uint64_t handle);

/* Whether the device is removed and its work may still be running. Never blocks. The caller holds
 * no queue's lock. */
bool graveyard_is_needed(struct gpu *gpu);
/* Calls "destroy" now if that is safe, and otherwise later, in the order of these calls. */
void graveyard_destroy(struct gpu *gpu, grave_function destroy, uint64_t handle);
/* For when it is not needed any more. */
void graveyard_empty(struct gpu *gpu);
