/* Learns from VK_EXT_device_address_binding_report where the GPU has a new buffer or image. */
#pragma once

#include "core/device.h"

struct instance;

struct address_range
{
    uint64_t address, size; /* zeroes if none was reported */
};

/* The last of each kind that this thread has bound between the two calls. */
struct address_watch
{
    struct address_range buffer, image;

    /* The rest is addresses.c's own. */
    struct gpu *gpu;
    struct list_node node;
    unsigned long thread;
};

/* The caller keeps the device's client alive. The device may be null, or have no such reports. */
void address_watch_begin(struct address_watch *watch, struct device *device);
void address_watch_end(struct address_watch *watch);
/* Call before a sparse bind, which radv reports later, from a thread of its own. From then on, a
 * watch sees nothing. */
void address_watch_forbid(struct instance *instance);
