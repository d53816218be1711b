#include "dxgi/occlusion.h"

#include "com/backend.h"
#include "com/tag.h"
#include "core/watcher.h"

#include <stdlib.h>

/* DXVK waits 100 ms before it believes that a window has lost the foreground. */
#define FOREGROUND_GRACE (150 * NS_PER_MS)

/* One factory's. The factory, its viewports and the poller each hold a reference. */
struct occlusion
{
    struct tag factory_tag;
    atomic_uint references;
    struct listeners listeners;
    /* Guards the fields below. Only user32's getters are called under it. */
    struct lock lock;
    struct list viewports;
    bool is_polled;
};

struct poller
{
    struct task task;
    struct occlusion *occlusion;
};

static const GUID occlusion_kind = {
    0x6f1d3c52, 0x8a47, 0x4be0, {0x9c, 0x31, 0xd3, 0xd1, 0x05, 0x5e, 0x70, 0x03}};

static void unref(struct occlusion *occlusion)
{
    if (!--occlusion->references)
        free(occlusion);
}

static void on_factory_gone(struct tag *tag)
{
    struct occlusion *occlusion = CONTAINER_OF(tag, struct occlusion, factory_tag);

    listeners_clear(&occlusion->listeners);
    unref(occlusion);
}

static struct occlusion *find(IUnknown *factory)
{
    struct tag *tag = tag_find(&occlusion_kind, factory);

    return tag ? CONTAINER_OF(tag, struct occlusion, factory_tag) : NULL;
}

static struct occlusion *find_or_create(IUnknown *factory)
{
    /* Keeps two threads from giving one factory a record each. The backend's methods that run under
     * it are those of private data, and no thread comes here with their lock held. */
    static struct lock creation_lock;
    struct occlusion *occlusion;

    lock_acquire(&creation_lock);
    if (!find(factory) && (occlusion = calloc(1, sizeof(*occlusion))))
    {
        occlusion->references = 1;
        tag_init(&occlusion->factory_tag, on_factory_gone);
        tag_attach(&occlusion->factory_tag, &occlusion_kind, factory);
        tag_unref(&occlusion->factory_tag);
    }
    lock_release(&creation_lock);
    return find(factory);
}

static bool looks_occluded(struct viewport *viewport)
{
    const uint64_t now = os_now();

    if (IsIconic(viewport->window))
        return true;
    if (!viewport->minds_foreground || !viewport->is_fullscreen ||
        GetForegroundWindow() == viewport->window)
        viewport->last_foreground = now;
    return now - viewport->last_foreground > FOREGROUND_GRACE;
}

static uint32_t poll(struct task *task)
{
    struct occlusion *occlusion = CONTAINER_OF(task, struct poller, task)->occlusion;
    bool has_changed = false, goes_on;

    lock_acquire(&occlusion->lock);
    LIST_FOR_EACH(viewport, &occlusion->viewports, struct viewport, node)
    {
        const bool is_occluded = looks_occluded(viewport);

        has_changed |= atomic_exchange(&viewport->is_occluded, is_occluded) != is_occluded;
    }
    if (has_changed)
        listeners_notify(&occlusion->listeners);
    goes_on = occlusion->is_polled = occlusion->listeners.count;
    lock_release(&occlusion->lock);
    return goes_on ? WATCHER_TICK_MS : TASK_ENDED;
}

static void finish_polling(struct task *task)
{
    struct poller *poller = CONTAINER_OF(task, struct poller, task);

    unref(poller->occlusion);
    free(poller);
}

static bool start_polling(struct occlusion *occlusion)
{
    struct poller *poller;

    if (!watcher_start() || !(poller = calloc(1, sizeof(*poller))))
        return false;
    /* What is occluded already is no news. What Present last found occluded stays so, because the
     * program is about to sleep until that changes. */
    LIST_FOR_EACH(viewport, &occlusion->viewports, struct viewport, node)
    {
        if (looks_occluded(viewport))
            viewport->is_occluded = true;
    }
    ++occlusion->references;
    *poller =
        (struct poller){.task = {.run = poll, .finish = finish_polling}, .occlusion = occlusion};
    watcher_add(&poller->task);
    return true;
}

enum status occlusion_listen(IUnknown *factory, const struct target *target, uint32_t *cookie)
{
    struct occlusion *occlusion = find_or_create(factory);
    enum status status = STATUS_OUT_OF_MEMORY;

    if (!occlusion)
        return status;
    lock_acquire(&occlusion->lock);
    if ((occlusion->is_polled = occlusion->is_polled || start_polling(occlusion)))
        status = listeners_add(&occlusion->listeners, target, cookie);
    lock_release(&occlusion->lock);
    return status;
}

void occlusion_unlisten(IUnknown *factory, uint32_t cookie)
{
    struct occlusion *occlusion = find(factory);

    if (occlusion)
        listeners_remove(&occlusion->listeners, cookie);
}

bool viewport_init(struct viewport *viewport, IUnknown *factory, HWND window)
{
    viewport->window = window;
    viewport->minds_foreground = backend_is_dxvk_factory(factory);
    viewport->last_foreground = os_now();
    if ((viewport->occlusion = find_or_create(factory)))
    {
        ++viewport->occlusion->references;
        lock_acquire(&viewport->occlusion->lock);
        list_append(&viewport->occlusion->viewports, &viewport->node);
        lock_release(&viewport->occlusion->lock);
    }
    return viewport->occlusion != NULL;
}

void viewport_cleanup(struct viewport *viewport)
{
    if (!viewport->occlusion)
        return;
    lock_acquire(&viewport->occlusion->lock);
    list_remove(&viewport->occlusion->viewports, &viewport->node);
    lock_release(&viewport->occlusion->lock);
    unref(viewport->occlusion);
}

/* Only the poller finds a viewport visible again while there are listeners. So a program that was
 * told "occluded" is always woken, however short the spell, and whatever the backend's reason. */
void viewport_note_present(struct viewport *viewport, bool was_occluded)
{
    struct occlusion *occlusion = viewport->occlusion;

    if (!occlusion || viewport->is_occluded == was_occluded)
        return;
    lock_acquire(&occlusion->lock);
    if ((was_occluded || !occlusion->is_polled) &&
        atomic_exchange(&viewport->is_occluded, was_occluded) != was_occluded)
        listeners_notify(&occlusion->listeners);
    lock_release(&occlusion->lock);
}
