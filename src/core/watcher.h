/* The thread that does what no call of the program's brings about. In each round it runs every
 * task, and then sleeps until the first of them is due again. */
#pragma once

#include "base/list.h"
#include "base/os.h"

#include <stdbool.h>

/* An idle program is to hear of a loss within 50 ms. */
#define WATCHER_TICK_MS 47
#define TASK_ENDED 0

struct task
{
    /* Called with no lock held, and often before it is due. Returns the milliseconds until it is,
     * WAIT_FOREVER if only watcher_wake can bring it news, or TASK_ENDED. */
    uint32_t (*run)(struct task *task);
    /* Called after that, when the watcher is done with the task's memory. */
    void (*finish)(struct task *task);
    struct list_node node;
};

/* Must have succeeded once before a task is added. */
bool watcher_start(void);
void watcher_add(struct task *task);
/* Begins a round now. */
void watcher_wake(void);
