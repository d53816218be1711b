#include "fakes.h"

#include <stdlib.h>

struct fence_object
{
    atomic_uint references;
    struct fake_device *parent;

    struct lock lock; /* guards the fields below */
    uint64_t value;
    struct list waits;
};

static uint32_t backend_add_ref(struct fence_object *fence)
{
    const uint32_t count = ++fence->references;

    REQUIRE(count > 1);
    stumble();
    return count;
}

static uint32_t backend_release(struct fence_object *fence)
{
    struct fake_device *parent = fence->parent;
    const uint32_t count = --fence->references;

    stumble();
    if (count)
        return count;
    free(fence);
    fake_device_release(parent);
    return 0;
}

static uint64_t backend_get_value(struct fence_object *fence)
{
    uint64_t value;

    lock_acquire(&fence->lock);
    value = fence->value;
    lock_release(&fence->lock);
    return value;
}

static void fire_due_waits(struct fence_object *fence)
{
    LIST_FOR_EACH(wait, &fence->waits, struct wait, node)
    {
        if (wait->value > fence->value)
            continue;
        list_remove(&fence->waits, &wait->node);
        event_set(&wait->event);
    }
}

void fake_fence_land(struct fence_object *fence, uint64_t value)
{
    lock_acquire(&fence->lock);
    fence->value = value;
    fire_due_waits(fence);
    lock_release(&fence->lock);
}

static void backend_complete(struct fence_object *fence)
{
    fake_fence_land(fence, UINT64_MAX);
}

static const struct fence_methods methods = {
    .add_ref = backend_add_ref,
    .release = backend_release,
    .get_value = backend_get_value,
    .complete = backend_complete,
};

struct fence_object *fake_fence_create(struct fake_device *parent)
{
    struct fence_object *fence = allocate(sizeof(*fence));

    fence->references = 1;
    fence->parent = fake_device_ref(parent);
    if (fences_add(&parent->fences, fence))
        return fence;
    fake_fence_release(fence);
    return NULL;
}

struct fence_object *fake_fence_ref(struct fence_object *fence)
{
    backend_add_ref(fence);
    return fence;
}

uint32_t fake_fence_release(struct fence_object *fence)
{
    return fence_release(fence, &methods);
}

uint64_t fake_fence_read(struct fence_object *fence)
{
    return fence_read(fence, backend_get_value(fence));
}

void fake_fence_wait(struct fence_object *fence, struct wait *wait, uint64_t value)
{
    wait->value = value;
    if (fence_begin_wait(fence, value))
        fake_fence_wait_unseen(fence, wait, value);
    else
        event_set(&wait->event);
}

void fake_fence_wait_unseen(struct fence_object *fence, struct wait *wait, uint64_t value)
{
    wait->value = value;
    lock_acquire(&fence->lock);
    list_append(&fence->waits, &wait->node);
    fire_due_waits(fence);
    lock_release(&fence->lock);
}

struct device *create_device(void)
{
    return device_create(&(struct identity){.api = "D3D12", .backend = "fake", .adapter = "GPU"});
}

bool remove_device(struct device *device)
{
    return device_remove(device, REASON_RESET, CAUSE_API, NULL);
}

struct fake_device *fake_device_create(struct device *device)
{
    struct fake_device *fake = allocate(sizeof(*fake));

    REQUIRE(device);
    fake->references = 1;
    fake->device = device_ref(device);
    fences_init(&fake->fences, device, &methods);
    device_add_client(device, &fake->client);
    return fake;
}

struct fake_device *fake_device_ref(struct fake_device *fake)
{
    ++fake->references;
    return fake;
}

static void destroy(struct fake_device *fake)
{
    if (fake->on_teardown)
        fake->on_teardown(fake);
    device_remove_client(fake->device, &fake->client);
    if (fake->gone)
        event_set(fake->gone);
    fences_cleanup(&fake->fences);
    device_unref(fake->device);
    free(fake);
}

void fake_device_release(struct fake_device *fake)
{
    struct device *device = fake->device;

    device_hold(device);
    stumble();
    if (!--fake->references)
        destroy(fake);
    stumble();
    device_unhold(device);
}

enum status fake_device_register(struct fake_device *fake, const struct handle *handle,
                                 uint32_t *cookie)
{
    return device_listen(fake->device, &fake->client, (uintptr_t)handle, cookie);
}

void fake_device_unregister(struct fake_device *fake, uint32_t cookie)
{
    listeners_remove(&fake->client.listeners, cookie);
}
