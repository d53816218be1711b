#include "core/fences.h"

#include <stdlib.h>

/* How often a removed device's fences are looked at again, in ticks. */
#define RECHECK_TICKS 5

struct fence
{
    struct map_entry entry;
    struct list_node node, awaited_node;
    struct fences *set;
    struct fence_object *object;
    uint64_t awaited_value; /* 0 while it is not in the awaited list */
};

/* Guards "by_object". Taken after a set's lock, and nothing is called under it. */
static struct lock map_lock;
static struct map by_object;

static struct fence *find(const struct fence_object *object)
{
    struct fence *fence;

    lock_acquire(&map_lock);
    fence = MAP_FIND(&by_object, (uintptr_t)object, struct fence, entry);
    lock_release(&map_lock);
    return fence;
}

static void forget_wait(struct fence *fence)
{
    if (fence->awaited_value)
        list_remove(&fence->set->awaited, &fence->awaited_node);
    fence->awaited_value = 0;
}

static void unlist(struct fence *fence)
{
    lock_acquire(&map_lock);
    map_remove(&by_object, &fence->entry);
    lock_release(&map_lock);
    forget_wait(fence);
    list_remove(&fence->set->all, &fence->node);
    --fence->set->device->fence_count;
    free(fence);
}

/* Returns whether the fence needed it. It may have been rewound again by then. */
static bool complete(const struct fence *fence)
{
    const struct fence_methods *methods = fence->set->methods;

    /* A backend's threads die holding their locks when the process ends. */
    if (!methods->complete || os_is_exiting() || methods->get_value(fence->object) == UINT64_MAX)
        return false;
    methods->complete(fence->object);
    return true;
}

void fences_complete(struct fences *fences)
{
    bool any_changed;

    /* This ends: each pass lets queued signals through, and no new ones are accepted. */
    lock_acquire(&fences->lock);
    do
    {
        any_changed = false;
        LIST_FOR_EACH(fence, &fences->all, struct fence, node)
            any_changed |= complete(fence);
    } while (any_changed);
    lock_release(&fences->lock);
}

/* A signal that was queued before the removal lands whenever the backend gets to it. It rewinds
 * the fence, and a queue that waits behind it would then block again. */
static void release_waiters(struct waitable *waitable)
{
    struct fences *fences = CONTAINER_OF(waitable, struct fences, waitable);

    if (fences->quiet_ticks++ % RECHECK_TICKS == 0)
        fences_complete(fences);
}

static bool is_awaited(struct waitable *waitable)
{
    struct fences *fences = CONTAINER_OF(waitable, struct fences, waitable);
    bool found;

    lock_acquire(&fences->lock);
    LIST_FOR_EACH(fence, &fences->awaited, struct fence, awaited_node)
    {
        if (fences->methods->get_value(fence->object) < fence->awaited_value)
            break;
        forget_wait(fence);
    }
    found = fences->awaited.first;
    lock_release(&fences->lock);
    return found;
}

void fences_init(struct fences *fences, struct device *device, const struct fence_methods *methods)
{
    *fences = (struct fences){
        .waitable = {.release = release_waiters, .is_awaited = is_awaited},
        .device = device,
        .methods = methods,
    };
    device_add_waitable(device, &fences->waitable);
}

void fences_cleanup(struct fences *fences)
{
    device_remove_waitable(fences->device, &fences->waitable);
    /* Fences keep their device alive, so some are left only if their Release went past us. */
    LIST_FOR_EACH(fence, &fences->all, struct fence, node)
        unlist(fence);
}

bool fences_add(struct fences *fences, struct fence_object *object)
{
    struct fence *fence = calloc(1, sizeof(*fence));

    if (!fence)
        return false;
    fence->set = fences;
    fence->object = object;
    ++fences->device->fence_count;

    lock_acquire(&fences->lock);
    list_append(&fences->all, &fence->node);
    lock_acquire(&map_lock);
    map_insert(&by_object, &fence->entry, (uintptr_t)object);
    lock_release(&map_lock);
    lock_release(&fences->lock);
    return true;
}

bool fence_begin_wait(struct fence_object *object, uint64_t value)
{
    struct fence *fence = find(object);

    if (!fence)
        return true;
    if (device_is_removed(fence->set->device))
        return !fence_is_removed(object);
    lock_acquire(&fence->set->lock);
    if (value && !fence->awaited_value)
        list_append(&fence->set->awaited, &fence->awaited_node);
    if (value > fence->awaited_value)
        fence->awaited_value = value;
    lock_release(&fence->set->lock);
    device_stir(fence->set->device);
    return true;
}

bool fence_is_removed(struct fence_object *object)
{
    const struct fence *fence = find(object);

    if (!fence || !device_is_removed(fence->set->device))
        return false;
    /* A program that has read UINT64_MAX may close the events of its waits. */
    lock_acquire(&fence->set->lock);
    complete(fence);
    lock_release(&fence->set->lock);
    return true;
}

uint32_t fence_release(struct fence_object *object, const struct fence_methods *methods)
{
    struct fence *fence = find(object);
    struct fences *fences;
    uint32_t count;

    if (!fence)
        return methods->release(object);

    /* Every Release of a listed fence takes this lock, so the count can only rise meanwhile, and
     * only if another thread has a reference too. */
    fences = fence->set;
    lock_acquire(&fences->lock);
    methods->add_ref(object);
    if (methods->release(object) > 1)
    {
        count = methods->release(object);
        lock_release(&fences->lock);
        return count;
    }
    if (device_is_removed(fences->device))
        complete(fence);
    unlist(fence);
    lock_release(&fences->lock);
    return methods->release(object);
}
