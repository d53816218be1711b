/* Work that is still running when the call that submits it returns, and that uses memory which the
 * program then frees: copies between two large textures. */
#pragma once

#include "harness/rig.h"

struct load
{
    IUnknown *source, *destination;
    ID3D12CommandAllocator *allocator;
    ID3D12GraphicsCommandList *list;
};

/* Gives up quietly if the device is removed meanwhile. */
void load_submit(struct load *load, struct rig *rig, UINT size, unsigned int copies);
/* Only once the work has ended, or the device is removed. */
void load_destroy(struct load *load);
