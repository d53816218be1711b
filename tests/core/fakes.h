/* A backend's device and fence objects, with hooks that drive the core as those of src/d3d11 and
 * src/d3d12 do. Each is freed with its last reference, so the sanitizers see any later use. */
#pragma once

#include "core/fences.h"
#include "system.h"

struct fake_device
{
    atomic_uint references;
    struct device *device;
    struct client client;
    struct fences fences;

    /* Called in the last Release, where a backend waits for the GPU. May be null. */
    void (*on_teardown)(struct fake_device *fake);
    /* Set when the core has been told of the destruction. May be null. */
    struct event *gone;
};

/* One SetEventOnCompletion. */
struct wait
{
    struct event event;
    uint64_t value;
    struct list_node node;
};

/* Null when memory runs out. */
struct device *create_device(void);
bool remove_device(struct device *device);

struct fake_device *fake_device_create(struct device *device);
struct fake_device *fake_device_ref(struct fake_device *fake);
void fake_device_release(struct fake_device *fake);
enum status fake_device_register(struct fake_device *fake, const struct handle *handle,
                                 uint32_t *cookie);
void fake_device_unregister(struct fake_device *fake, uint32_t cookie);

/* It keeps its device alive. Null when memory runs out. */
struct fence_object *fake_fence_create(struct fake_device *parent);
struct fence_object *fake_fence_ref(struct fence_object *fence);
uint32_t fake_fence_release(struct fence_object *fence);
uint64_t fake_fence_read(struct fence_object *fence);
void fake_fence_wait(struct fence_object *fence, struct wait *wait, uint64_t value);
/* A wait that no hook sees, as that of a queue. */
void fake_fence_wait_unseen(struct fence_object *fence, struct wait *wait, uint64_t value);
/* A queued signal arrives. No hook sees that, and it may rewind the fence. */
void fake_fence_land(struct fence_object *fence, uint64_t value);
