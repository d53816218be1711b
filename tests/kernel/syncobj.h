/* DRM's synchronisation objects, as a submit uses them. A binary one has only the point 0. */
#pragma once

#include "scheduler.h"

/* Merges the point's fence into "fence". False if nothing has been submitted for it. */
bool syncobj_get(uint32_t handle, uint64_t point, struct fence *fence);
void syncobj_set(uint32_t handle, uint64_t point, const struct fence *fence);
