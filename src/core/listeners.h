/* The events and windows that a program has registered for one kind of news. */
#pragma once

#include "base/list.h"
#include "base/map.h"
#include "base/os.h"

#include <stdatomic.h>

/* All zeroes is an empty set. */
struct listeners
{
    /* Guards the fields below. Targets are notified under it, which is what keeps a registration
     * silent once it has been removed; no code of the program runs in a notification. */
    struct lock lock;
    struct list all;
    struct map by_cookie, by_event;
    bool is_finished;
    atomic_uint count; /* may be read without the lock */
};

/* Refuses an invalid target and an event that is registered already. On a finished set, it
 * notifies the target at once and keeps nothing. */
enum status listeners_add(struct listeners *listeners, const struct target *target,
                          uint32_t *cookie);
/* Ignores a cookie that is not of this set. */
void listeners_remove(struct listeners *listeners, uint32_t cookie);
/* For news that recurs. */
void listeners_notify(struct listeners *listeners);
/* For news that comes once: notifies and drops every registration. */
void listeners_finish(struct listeners *listeners);
/* Drops every registration and notifies none. */
void listeners_clear(struct listeners *listeners);
