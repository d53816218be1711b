/* The system that the core runs on in these tests: base/os.h and base/log.h, natively, and what a
 * test needs to steer and observe them. */
#pragma once

#include "base/log.h"
#include "base/os.h"

/* An assertion for any thread, which cmocka's are not. */
#define REQUIRE(condition) ((condition) ? (void)0 : give_up(__FILE__, __LINE__, #condition))
_Noreturn void give_up(const char *file, int line, const char *condition);

/* It counts, so that a second signal shows. All zeroes is an event that was never set. */
struct event
{
    atomic_uint signals;
    atomic_uint handles; /* the core's copies that are open */
    void (*on_set)(struct event *event);
};

/* What a program passes for an event. One that points to no event is invalid. */
struct handle
{
    struct event *event;
};

void event_set(struct event *event);
/* Gives up if the event stays unset. */
void event_wait(struct event *event);

struct system
{
    const char *program_name;
    bool has_log_folder;
    atomic_bool is_exiting, refuses_threads;
    /* The calloc that takes this from 1 to 0 fails. */
    atomic_uint calloc_countdown;

    /* Called for each message and each file, if not null. */
    void (*on_line)(const char *line);
    void (*on_save)(const char *ending, const char *content);
};

extern struct system the_system;

/* Zeroed memory for a test's own use, which does not count as a calloc. */
void *allocate(size_t size);
/* Returns once the watcher has nothing to do, and so has freed every unused device. */
void wait_for_watcher_to_rest(void);

/* Each thread has its own sequence. */
void random_seed(uint64_t seed);
uint32_t random_below(uint32_t limit);
/* On a thread that has a seed, sometimes lets the others overtake it. Every lock does this. */
void stumble(void);
