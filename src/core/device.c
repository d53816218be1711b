#include "core/device.h"

#include <stdlib.h>

/* The parts of a device's "counts". Every Release of a Direct3D 11 object comes by a hold, and in
 * one word that takes one atomic operation to begin and one to end. */
#define ONE_REFERENCE UINT64_C(1)
#define ONE_HOLD (UINT64_C(1) << 32)
#define REMOVED_FLAG (UINT64_C(1) << 63)
#define REFERENCES (ONE_HOLD - ONE_REFERENCE)
#define HOLDS (REMOVED_FLAG - ONE_HOLD)

atomic_uint removed_device_count;

static atomic_bool has_existed;

/* Guards "devices". Taken before a device's lock. */
static struct lock devices_lock;
static struct list devices;

static uint32_t run(struct task *task)
{
    struct device *device = CONTAINER_OF(task, struct device, task);
    bool is_unused, has_waitables = false;

    if (device_is_removed(device))
    {
        lock_acquire(&device->waitable_lock);
        has_waitables = device->waitables.first;
        LIST_FOR_EACH(waitable, &device->waitables, struct waitable, node)
            waitable->release(waitable);
        lock_release(&device->waitable_lock);
    }

    lock_acquire(&devices_lock);
    if ((is_unused = !(device->counts & REFERENCES)))
        list_remove(&devices, &device->node);
    lock_release(&devices_lock);
    if (is_unused)
        return TASK_ENDED;
    return has_waitables ? WATCHER_TICK_MS : WAIT_FOREVER;
}

static void finish(struct task *task)
{
    free(CONTAINER_OF(task, struct device, task));
}

struct device *device_create(const struct identity *identity)
{
    struct device *device;

    if (!watcher_start() || !(device = calloc(1, sizeof(*device))))
        return NULL;
    device->counts = ONE_REFERENCE;
    device->identity = *identity;
    device->task = (struct task){.run = run, .finish = finish};

    lock_acquire(&devices_lock);
    list_append(&devices, &device->node);
    lock_release(&devices_lock);
    watcher_add(&device->task);
    return device;
}

struct device *device_ref(struct device *device)
{
    device->counts += ONE_REFERENCE;
    return device;
}

/* The watcher frees the device. */
static void note_references(uint64_t counts)
{
    if (!(counts & REFERENCES))
        watcher_wake();
}

void device_unref(struct device *device)
{
    note_references(atomic_fetch_sub(&device->counts, ONE_REFERENCE) - ONE_REFERENCE);
}

void device_set_driver(struct device *device, struct driver *driver)
{
    lock_acquire(&device->lock);
    device->driver = driver;
    lock_release(&device->lock);
}

void device_set_witness(struct device *device, struct witness *witness)
{
    lock_acquire(&device->lock);
    device->witness = witness;
    lock_release(&device->lock);
}

void device_get_identity(struct device *device, struct identity *identity)
{
    lock_acquire(&device->lock);
    *identity = device->identity;
    lock_release(&device->lock);
}

void device_set_identity(struct device *device, const struct identity *identity)
{
    lock_acquire(&device->lock);
    device->identity = *identity;
    lock_release(&device->lock);
}

static void update_removed_count(struct device *device, bool is_removed)
{
    const bool counts = is_removed && device->clients.first;

    if (counts && !device->is_counted)
        ++removed_device_count;
    else if (!counts && device->is_counted)
        --removed_device_count;
    device->is_counted = counts;
}

bool device_has_existed(void)
{
    return has_existed;
}

void device_add_client(struct device *device, struct client *client)
{
    has_existed = true;
    lock_acquire(&device->lock);
    list_append(&device->clients, &client->node);
    update_removed_count(device, device_is_removed(device));
    lock_release(&device->lock);
}

void device_remove_client(struct device *device, struct client *client)
{
    lock_acquire(&device->lock);
    list_remove(&device->clients, &client->node);
    update_removed_count(device, device_is_removed(device));
    lock_release(&device->lock);
    listeners_clear(&client->listeners);
}

void device_add_waitable(struct device *device, struct waitable *waitable)
{
    lock_acquire(&device->waitable_lock);
    list_append(&device->waitables, &waitable->node);
    lock_release(&device->waitable_lock);
    if (device_is_removed(device))
        watcher_wake();
}

void device_remove_waitable(struct device *device, struct waitable *waitable)
{
    lock_acquire(&device->waitable_lock);
    list_remove(&device->waitables, &waitable->node);
    lock_release(&device->waitable_lock);
}

enum status device_listen(struct device *device, struct client *client, uintptr_t event,
                          uint32_t *cookie)
{
    enum status status;

    /* The announcement may still be on its way, and this event is due before we return. */
    if (device_is_removed(device))
        listeners_finish(&client->listeners);
    status = listeners_add(&client->listeners, &(struct target){.event = event}, cookie);
    device_stir(device);
    return status;
}

static uint32_t count_listeners(const struct device *device)
{
    uint32_t count = 0;

    LIST_FOR_EACH(client, &device->clients, struct client, node)
        count += client->listeners.count;
    return count;
}

bool device_has_listener(struct device *device)
{
    bool found;

    lock_acquire(&device->lock);
    found = count_listeners(device);
    lock_release(&device->lock);

    lock_acquire(&device->waitable_lock);
    LIST_FOR_EACH(waitable, &device->waitables, struct waitable, node)
        found = found || (waitable->is_awaited && waitable->is_awaited(waitable));
    lock_release(&device->waitable_lock);
    return found;
}

void device_count_frame(struct device *device)
{
    if (device->frames++)
        return;
    device->first_frame_time = os_now();
    report_note_recovery();
}

void device_poll(struct device *device)
{
    struct driver *driver = device->driver;

    if (!device->is_polled)
        device->is_polled = true;
    if (driver && device->attention == ATTENTION_RESTING && !device_is_removed(device))
        driver->look(driver);
}

void device_confirm(struct device *device)
{
    struct driver *driver = device->driver;

    if (driver && !device_is_removed(device))
        driver->confirm(driver);
}

static void announce(struct device *device)
{
    if (os_is_exiting())
        return;
    LIST_FOR_EACH(client, &device->clients, struct client, node)
        listeners_finish(&client->listeners);
}

/* Returns the reason that holds. */
static removal_reason report_and_stop(struct device *device, removal_reason reason,
                                      enum cause cause, const char *call)
{
    struct report *report = report_begin();
    struct driver *driver = device->driver;

    report->identity = &device->identity;
    report->reason = reason;
    report->cause = cause;
    report->call = call;
    report->frames = device->frames;
    report->listeners = count_listeners(device);
    report->fences = device->fence_count;
    if (driver)
        driver->describe(driver, report);
    if (device->witness && device->witness->freeze(device->witness, report))
        report->witness = device->witness;
    reason = report->reason;
    report_end(report);
    if (driver)
        driver->stop(driver, cause);
    return reason;
}

bool device_remove(struct device *device, removal_reason reason, enum cause cause, const char *call)
{
    bool is_first;

    if (device_is_removed(device))
        return false;

    lock_acquire(&device->lock);
    if ((is_first = !device_is_removed(device)))
    {
        /* A Release that begins from here on came after the loss, and must not swallow it. */
        const bool was_held = device->counts & HOLDS;

        reason = report_and_stop(device, reason, cause, call);
        update_removed_count(device, true);
        device->removal_time = os_now();
        device->reason = reason;
        if (!((device->counts |= REMOVED_FLAG) & HOLDS) || !was_held)
            announce(device);
    }
    lock_release(&device->lock);

    if (is_first)
        watcher_wake();
    return is_first;
}

void device_await_removal(struct device *device)
{
    lock_acquire(&device->lock);
    lock_release(&device->lock);
}

void device_hold(struct device *device)
{
    device->counts += ONE_HOLD + ONE_REFERENCE;
}

void device_unhold(struct device *device)
{
    uint64_t counts = device->counts;

    while (!(counts & REMOVED_FLAG))
    {
        const uint64_t left = counts - ONE_HOLD - ONE_REFERENCE;

        if (atomic_compare_exchange_weak(&device->counts, &counts, left))
        {
            note_references(left);
            return;
        }
    }
    if (!((device->counts -= ONE_HOLD) & HOLDS))
    {
        /* Since that count, another thread may have begun a last Release and met the loss in it. */
        lock_acquire(&device->lock);
        if (!(device->counts & HOLDS))
            announce(device);
        lock_release(&device->lock);
    }
    device_unref(device);
}

unsigned int device_for_each(void (*visit)(struct device *device))
{
    unsigned int count = 0;

    lock_acquire(&devices_lock);
    LIST_FOR_EACH(device, &devices, struct device, node)
    {
        bool has_client;

        lock_acquire(&device->lock);
        has_client = device->clients.first;
        lock_release(&device->lock);
        count += has_client;
        if (has_client && visit)
            visit(device);
    }
    lock_release(&devices_lock);
    return count;
}
