#include "core/listeners.h"

#include <stdlib.h>

struct listener
{
    struct list_node node;
    struct map_entry by_cookie;
    struct map_entry by_event; /* keyed by the program's handle */
    struct target target;
};

/* One count for all sets, so that an old device's cookie means nothing to its successor. */
static uint32_t next_cookie(struct listeners *listeners)
{
    static atomic_uint last;
    uint32_t cookie;

    do
        cookie = ++last;
    while (!cookie || MAP_FIND(&listeners->by_cookie, cookie, struct listener, by_cookie));
    return cookie;
}

static void destroy(struct listener *listener)
{
    target_close(&listener->target);
    free(listener);
}

static void drop(struct listeners *listeners, struct listener *listener)
{
    list_remove(&listeners->all, &listener->node);
    map_remove(&listeners->by_cookie, &listener->by_cookie);
    map_remove(&listeners->by_event, &listener->by_event);
    --listeners->count;
    destroy(listener);
}

static bool insert(struct listeners *listeners, struct listener *listener, uintptr_t handle,
                   uint32_t cookie)
{
    if (handle)
    {
        struct listener *other = MAP_FIND(&listeners->by_event, handle, struct listener, by_event);

        if (other && target_is_same_event(&other->target, &listener->target))
            return false;
        /* The program closed that handle, and its value now names another event. */
        if (other)
            map_remove(&listeners->by_event, &other->by_event);
        map_insert(&listeners->by_event, &listener->by_event, handle);
    }
    map_insert(&listeners->by_cookie, &listener->by_cookie, cookie);
    list_append(&listeners->all, &listener->node);
    ++listeners->count;
    return true;
}

enum status listeners_add(struct listeners *listeners, const struct target *target,
                          uint32_t *cookie)
{
    struct listener *listener = calloc(1, sizeof(*listener));
    enum status status = listener ? target_open(target, &listener->target) : STATUS_OUT_OF_MEMORY;
    bool is_kept = false;
    uint32_t new_cookie;

    if (status != STATUS_DONE)
    {
        free(listener);
        return status;
    }

    lock_acquire(&listeners->lock);
    new_cookie = next_cookie(listeners);
    if (!listeners->is_finished &&
        !(is_kept = insert(listeners, listener, target->event, new_cookie)))
        status = STATUS_REFUSED;
    /* The event's callback may want the cookie before this call has returned. */
    if (status == STATUS_DONE)
        *cookie = new_cookie;
    if (listeners->is_finished)
        target_notify(&listener->target);
    lock_release(&listeners->lock);

    if (!is_kept)
        destroy(listener);
    return status;
}

void listeners_remove(struct listeners *listeners, uint32_t cookie)
{
    struct listener *listener;

    lock_acquire(&listeners->lock);
    if ((listener = MAP_FIND(&listeners->by_cookie, cookie, struct listener, by_cookie)))
        drop(listeners, listener);
    lock_release(&listeners->lock);
}

static void notify_all(struct listeners *listeners)
{
    LIST_FOR_EACH(listener, &listeners->all, struct listener, node)
        target_notify(&listener->target);
}

static void drop_all(struct listeners *listeners)
{
    LIST_FOR_EACH(listener, &listeners->all, struct listener, node)
        drop(listeners, listener);
}

void listeners_notify(struct listeners *listeners)
{
    lock_acquire(&listeners->lock);
    notify_all(listeners);
    lock_release(&listeners->lock);
}

void listeners_finish(struct listeners *listeners)
{
    lock_acquire(&listeners->lock);
    listeners->is_finished = true;
    notify_all(listeners);
    drop_all(listeners);
    lock_release(&listeners->lock);
}

void listeners_clear(struct listeners *listeners)
{
    lock_acquire(&listeners->lock);
    drop_all(listeners);
    lock_release(&listeners->lock);
}
