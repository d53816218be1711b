/* Windows has one Direct3D 12 device for each adapter, and makes no other while a removed one is
 * still referenced. We do, since a leak is no reason to lose the game. */
#pragma once

#include "com/binding.h"

struct d3d12_device
{
    struct binding binding;
    /* Guarded by the lock in singleton.c. */
    struct list_node node;
    ID3D12Device *iface; /* holds no reference */
    LUID adapter;
    bool is_replacement; /* it stands in for the backend's own singleton */
};

/* Takes note of a device that has just been bound. */
void singleton_add(struct d3d12_device *record, ID3D12Device *iface);
