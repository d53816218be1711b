/* All that core/ needs from the system. os.c provides it on Windows; the core's own tests
 * provide it natively, to run under the sanitizers. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define NS_PER_MS UINT64_C(1000000)
#define WAIT_FOREVER UINT32_MAX

/* Not recursive. All zeroes is a free lock. */
struct lock
{
    _Atomic uintptr_t state;
};

/* All zeroes is a condition variable with no waiter. */
struct condition
{
    _Atomic uintptr_t state;
};

/* Looks up what the calls below need, so that none of them takes the loader's lock. */
void os_start(void);

void lock_acquire(struct lock *lock);
bool lock_try(struct lock *lock);
/* False if it stays taken for this long. */
bool lock_acquire_within(struct lock *lock, uint32_t timeout_ms);
void lock_release(struct lock *lock);

/* May return early. */
void condition_wait(struct condition *condition, struct lock *lock, uint32_t timeout_ms);
void condition_wake(struct condition *condition);

/* Starts a thread that runs until the process ends. */
bool os_start_thread(void (*body)(void));
void os_sleep(uint32_t ms);
/* Nanoseconds on a steady clock. */
uint64_t os_now(void);
/* Milliseconds since 1970, UTC. */
uint64_t os_wall_time(void);
/* The file name of the program, in UTF-8. */
const char *os_program_name(void);
uint32_t os_process_id(void);
/* The process is ending, and its other threads are dead. */
bool os_is_exiting(void);

/* Where a notification goes: an event, or else a message to a window. */
struct target
{
    uintptr_t event;
    uintptr_t window;
    uint32_t message;
};

enum status
{
    STATUS_DONE,
    STATUS_REFUSED,
    STATUS_OUT_OF_MEMORY,
};

/* Checks the program's target and makes one that stays valid whatever the program closes. */
enum status target_open(const struct target *given, struct target *own);
void target_close(const struct target *own);
void target_notify(const struct target *own);
bool target_is_same_event(const struct target *a, const struct target *b);
