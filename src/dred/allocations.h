/* Page faults: which resources and heaps have, or lately had, which GPU addresses. */
#pragma once

#include "dred/state.h"
#include "vulkan/addresses.h"

/* "watch" saw the creation. "heap" is null unless it is placed. Without memory, it goes unknown. */
void allocations_adopt_resource(struct dred *dred, IUnknown *object,
                                const struct address_watch *watch, ID3D12Heap *heap,
                                uint64_t offset);
void allocations_adopt_heap(struct dred *dred, IUnknown *object);

/* These two are called under the dred's lock. The first fills in its matches. */
void allocations_match(struct dred *dred, uint64_t address, uint64_t precision);
void allocations_clear(struct dred *dred);
