/* After a removal the backend hears that its work is done, and frees what that work uses. If the
 * GPU is in truth slow or hung, the objects lie here until the work has really ended. */
#pragma once

#include "vulkan/data/gpu.h"

typedef void (*grave_function)(struct gpu *gpu, uint64_t handle);

/* Calls "destroy" now if that is safe, and otherwise later, in the order of these calls. */
void graveyard_destroy(struct gpu *gpu, grave_function destroy, uint64_t handle);
/* For a present that goes to the driver. */
void graveyard_note_present(struct gpu *gpu, const VkPresentInfoKHR *info);
/* For a fence or a semaphore. No wait that a lost driver can be trusted with covers presents, so
 * there those of the last presents stay until the device's end. */
void graveyard_destroy_sync(struct gpu *gpu, grave_function destroy, uint64_t handle);
/* At the device's end, when its work has ended and its swap chains are gone or lie here. */
void graveyard_cleanup(struct gpu *gpu);
