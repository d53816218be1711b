/* The one thread of ours. It runs every task once a tick, and sleeps while there is none. */
#pragma once

#include "base/list.h"

#include <stdbool.h>

/* An idle program is to hear of a loss within 50 ms. */
#define WATCHER_TICK_MS 47

struct task
{
    /* Called with no lock held. A task ends by returning false, and by nothing else. */
    bool (*run)(struct task *task);
    /* Called after that, when the watcher is done with the task's memory. */
    void (*finish)(struct task *task);
    struct list_node node;
};

/* Must have succeeded once before a task is added. */
bool watcher_start(void);
void watcher_add(struct task *task);
/* Runs the tasks now rather than at the next tick. */
void watcher_wake(void);
