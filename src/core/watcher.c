#include "core/watcher.h"

#include "base/log.h"

/* Guards the variables below. It is never held while a task runs. */
static struct lock lock;
static struct condition woken;
static struct list tasks;
static bool is_started, is_due;

/* Only this thread unlinks tasks, so the current one stays linked while the lock is dropped. */
static uint32_t run_tasks(void)
{
    uint32_t shortest = WAIT_FOREVER;
    struct list_node *node = tasks.first;

    while (node)
    {
        struct task *task = CONTAINER_OF(node, struct task, node);
        uint32_t delay;

        lock_release(&lock);
        delay = task->run(task);
        lock_acquire(&lock);
        node = node->next;
        if (delay != TASK_ENDED)
        {
            shortest = MIN(shortest, delay);
            continue;
        }
        list_remove(&tasks, &task->node);
        lock_release(&lock);
        task->finish(task);
        lock_acquire(&lock);
    }
    return shortest;
}

static _Noreturn void watch(void)
{
    lock_acquire(&lock);
    for (;;)
    {
        uint32_t delay;

        is_due = false;
        delay = run_tasks();
        if (!is_due)
            condition_wait(&woken, &lock, delay);
    }
}

bool watcher_start(void)
{
    bool started;

    lock_acquire(&lock);
    started = is_started = is_started || os_start_thread(watch);
    lock_release(&lock);
    if (!started)
        LOG_ONCE(LOG_ERROR, "Cannot start the watcher thread: the system is out of resources.");
    return started;
}

void watcher_add(struct task *task)
{
    lock_acquire(&lock);
    list_append(&tasks, &task->node);
    lock_release(&lock);
    watcher_wake();
}

void watcher_wake(void)
{
    lock_acquire(&lock);
    is_due = true;
    lock_release(&lock);
    condition_wake(&woken);
}
