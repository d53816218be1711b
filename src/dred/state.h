/* One device's DRED: the data under the rest of this folder. */
#pragma once

#include "base/directory.h"
#include "com/tag.h"
#include "dred/counters.h"
#include "dred/dred.h"

#define PAGE_FAULT_MATCHES 16

/* An object with a range of GPU addresses, as it was at one time. */
struct allocation
{
    uint64_t address, size;
    struct name *name; /* holds a reference; may be null */
    const IUnknown *object;
    D3D12_DRED_ALLOCATION_TYPE type;
    bool is_freed;
};

/* The device object, and each record of its lists, queues and resources, holds a reference. */
struct dred
{
    struct tag device_tag;
    atomic_uint references;
    ID3D12DeviceRemovedExtendedData2 Data_iface;
    ID3D12Device *iface; /* holds no reference */
    struct device *device;
    struct witness witness;
    struct dred_features features;
    bool has_real_addresses; /* GetGPUVirtualAddress gives the GPU's own */
    struct counters counters;
    atomic_size_t history_bytes;

    /* Guards the fields below, the counters' cells and the names of the device's objects. Taken
     * under the device's lock, so nothing is called under it but the allocator. */
    struct lock lock;
    struct list executions; /* that may be unfinished, oldest first */
    size_t execution_count, next_full_scan;
    struct list living;       /* objects with an address */
    struct allocation *freed; /* a ring */
    size_t freed_count;

    /* From the removal on, the executions and the following stay as they are. */
    bool is_frozen;
    D3D12_DRED_DEVICE_STATE state;
    uint64_t fault_address; /* 0 for none */
    size_t match_count;
    struct allocation matches[PAGE_FAULT_MATCHES];
    struct output *output; /* made when the program first asks */
};

extern struct directory dreds;

static inline struct dred *dred_find(const void *device)
{
    return directory_find(&dreds, device);
}

struct dred *dred_ref(struct dred *dred);
/* Call it with no lock held. */
void dred_unref(struct dred *dred);
