/* The live fences of a device. At removal each is set to UINT64_MAX, upon which the backend
 * itself fires every wait on it, once. */
#pragma once

#include "core/device.h"

/* The backend's object. */
struct fence_object;

/* The backend's own methods. They are called under the set's lock, which is safe because no
 * backend creates or releases a fence while it holds a lock that these need. */
struct fence_methods
{
    uint32_t (*add_ref)(struct fence_object *object);
    uint32_t (*release)(struct fence_object *object);
    uint64_t (*get_value)(struct fence_object *object);
    /* Sets UINT64_MAX. Null where the backend follows the Vulkan semaphore, which does so. */
    void (*complete)(struct fence_object *object);
};

struct fences
{
    struct waitable waitable;
    struct device *device;
    const struct fence_methods *methods;
    unsigned int quiet_ticks; /* the watcher's own */

    /* Guards both lists, and keeps their fences alive: the set holds no references, since one
     * would keep the device alive after the program has let go of it. */
    struct lock lock;
    struct list all, awaited;
};

void fences_init(struct fences *fences, struct device *device, const struct fence_methods *methods);
void fences_cleanup(struct fences *fences);
/* Fails when memory runs out. */
bool fences_add(struct fences *fences, struct fence_object *object);
/* Completes every fence of a removed device, until no queued signal undoes that. */
void fences_complete(struct fences *fences);

/* The caller holds a reference to the object in these, and it need not be a listed one. */

/* Whether the fence's device is removed. If so, its earlier waits have fired by now. */
bool fence_is_removed(struct fence_object *object);
/* Notes that the program waits for this value. False if the wait is over already, as the device
 * is removed; it is then not for the backend. */
bool fence_begin_wait(struct fence_object *object, uint64_t value);
/* Stands in for the backend's Release, and unlists the fence before its count reaches zero. */
uint32_t fence_release(struct fence_object *object, const struct fence_methods *methods);

/* The value for the program, given the backend's. That must be read first: after a removal the
 * backend counts work as done that never ran. */
static inline uint64_t fence_read(struct fence_object *object, uint64_t value)
{
    return any_device_removed() && fence_is_removed(object) ? UINT64_MAX : value;
}
