/* One device's fate: healthy, or removed for a reason. The Direct3D devices that share a GPU
 * context, as D3D11On12 makes them, are clients of one such device. */
#pragma once

#include "core/listeners.h"
#include "core/report.h"
#include "core/watcher.h"

/* What drives the GPU for a device, if we can see it. */
struct driver
{
    /* These two are called once, in this order and under the device's lock, before anyone can read
     * the reason. The first may change the report's reason. The second may take a second. */
    void (*describe)(struct driver *driver, struct report *report);
    void (*stop)(struct driver *driver, enum cause cause);
    /* These two may remove the device; see device_poll and device_confirm. */
    void (*look)(struct driver *driver);
    void (*confirm)(struct driver *driver);
};

/* Something that a program can be blocked on. The watcher calls it under the device's
 * waitable_lock. */
struct waitable
{
    /* Lets every waiter go. Called at removal and on each tick after it. */
    void (*release)(struct waitable *waitable);
    /* Whether a wait is unfinished. May be null. */
    bool (*is_awaited)(struct waitable *waitable);
    struct list_node node;
};

/* A Direct3D device object. */
struct client
{
    struct listeners listeners;
    struct list_node node;
};

/* How closely the watcher follows a healthy device. */
enum attention
{
    ATTENTION_AWAKE,
    ATTENTION_STIRRED, /* something has happened since its round began */
    ATTENTION_RESTING, /* its next round is more than a tick away, or never */
};

struct device
{
    _Atomic removal_reason reason;
    _Atomic uint64_t counts; /* of references and holds; see device.c */
    atomic_uint fence_count;
    _Atomic uint64_t frames;
    atomic_uint refused_frames;
    _Atomic uint64_t first_frame_time, removal_time; /* 0 until then */
    _Atomic enum attention attention;
    atomic_bool is_polled; /* the program has asked for the reason; the driver clears this */
    struct task task;
    struct list_node node;

    /* Guards the next five fields and the storing of the reason. Any thread may need it in the
     * middle of a backend's Vulkan call, so nothing that holds it calls the backend. */
    struct lock lock;
    struct identity identity;
    _Atomic(struct driver *) driver; /* whoever keeps a client alive needs no lock to use it */
    struct witness *witness;
    struct list clients;
    bool is_counted;

    /* Guards "waitables". Backends are called under it; they never need it to go on, as only the
     * creation and destruction of a device or swap chain take it. */
    struct lock waitable_lock;
    struct list waitables;
};

/* The removed devices that still have a client. While there is none, hooks have nothing to do. */
extern atomic_uint removed_device_count;

static inline bool any_device_removed(void)
{
    return UNLIKELY(atomic_load(&removed_device_count));
}

/* Null is a device that we know nothing of, and so healthy. */
static inline bool device_is_removed(const struct device *device)
{
    return device && UNLIKELY(atomic_load(&device->reason));
}

/* Whether any has had a client. */
bool device_has_existed(void);
/* Null when memory runs out. */
struct device *device_create(const struct identity *identity);
struct device *device_ref(struct device *device);
void device_unref(struct device *device);

void device_set_driver(struct device *device, struct driver *driver);
void device_set_witness(struct device *device, struct witness *witness);
void device_get_identity(struct device *device, struct identity *identity);
void device_set_identity(struct device *device, const struct identity *identity);

void device_add_client(struct device *device, struct client *client);
/* Drops the client's registrations and sets nothing. */
void device_remove_client(struct device *device, struct client *client);
void device_add_waitable(struct device *device, struct waitable *waitable);
void device_remove_waitable(struct device *device, struct waitable *waitable);

enum status device_listen(struct device *device, struct client *client, uintptr_t event,
                          uint32_t *cookie);
/* Whether an event is registered or a wait unfinished. Calls the backend. */
bool device_has_listener(struct device *device);

/* Wakes the watcher if it rests. Call it after anything that gives it a reason not to. */
static inline void device_stir(struct device *device)
{
    if (atomic_load(&device->attention) != ATTENTION_STIRRED &&
        atomic_exchange(&device->attention, ATTENTION_STIRRED) == ATTENTION_RESTING)
        watcher_wake();
}

/* The program has presented a frame. */
void device_count_frame(struct device *device);
/* The program asks for the reason. If the watcher rests, this looks for a loss in its place. */
void device_poll(struct device *device);
/* The program is about to see results. This makes sure that their work was not killed. */
void device_confirm(struct device *device);

/* Writes the report, stores the reason, then tells the program. When it returns, the device is
 * removed; the result says whether by this call. "cause" is for the report. */
bool device_remove(struct device *device, removal_reason reason, enum cause cause,
                   const char *call);

/* Returns once a removal that has reached the driver is complete. */
void device_await_removal(struct device *device);

/* These go around a call that may destroy a client. A removal in between sets its events only
 * afterwards, and so sets none of a client that is gone by then. */
void device_hold(struct device *device);
void device_unhold(struct device *device);

/* Calls "visit" for each device that has a client, and returns their number. "visit" may be null,
 * and may remove the device. */
unsigned int device_for_each(void (*visit)(struct device *device));
