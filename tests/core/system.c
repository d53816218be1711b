#include "system.h"

#include <errno.h>
#include <limits.h>
#include <linux/futex.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

/* With these, ThreadSanitizer also checks the order in which locks are taken. */
#ifdef __SANITIZE_THREAD__
#include <sanitizer/tsan_interface.h>
#define ANNOTATE(step, ...) __tsan_mutex_##step(__VA_ARGS__)
#else
#define ANNOTATE(step, ...) ((void)0)
#endif

#define NS_PER_SECOND (1000 * NS_PER_MS)
#define PATIENCE (20 * NS_PER_SECOND)
/* The watcher's ticks come this many times too fast, so that it takes part in short races. */
#define TICK_SPEEDUP 200

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "a lock's low half is its futex");

enum
{
    LOCK_FREE,
    LOCK_TAKEN,
    LOCK_CONTENDED,
};

struct system the_system = {.program_name = "game.exe"};

static struct event watcher_rests;
static _Thread_local uint64_t random_state;
static _Thread_local bool has_seed;

void give_up(const char *file, int line, const char *condition)
{
    fprintf(stderr, "%s:%d: not true: %s\n", file, line, condition);
    abort();
}

/* False if the time ran out. */
static bool sleep_while(void *word, uint32_t value, uint64_t ns)
{
    const struct timespec timeout = {(time_t)(ns / NS_PER_SECOND), (long)(ns % NS_PER_SECOND)};

    return !syscall(SYS_futex, word, FUTEX_WAIT_PRIVATE, value, &timeout) || errno != ETIMEDOUT;
}

static void wake_all(void *word)
{
    syscall(SYS_futex, word, FUTEX_WAKE_PRIVATE, INT_MAX);
}

void random_seed(uint64_t seed)
{
    random_state = seed;
    has_seed = true;
}

/* SplitMix64, for which neighbouring seeds are as good as any. */
uint32_t random_below(uint32_t limit)
{
    uint64_t bits = random_state += UINT64_C(0x9e3779b97f4a7c15);

    bits = (bits ^ bits >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    bits = (bits ^ bits >> 27) * UINT64_C(0x94d049bb133111eb);
    return (uint32_t)((bits ^ bits >> 31) % limit);
}

/* The shortest sleep, since a yield gives a whole time slice away on a busy machine. */
void stumble(void)
{
    if (has_seed && !random_below(24))
        nanosleep(&(struct timespec){.tv_nsec = 1}, NULL);
}

void lock_acquire(struct lock *lock)
{
    uintptr_t expected = LOCK_FREE;

    stumble();
    ANNOTATE(pre_lock, lock, 0);
    if (!atomic_compare_exchange_strong(&lock->state, &expected, LOCK_TAKEN))
    {
        while (atomic_exchange(&lock->state, LOCK_CONTENDED) != LOCK_FREE)
            REQUIRE(sleep_while(&lock->state, LOCK_CONTENDED, PATIENCE));
    }
    ANNOTATE(post_lock, lock, 0, 0);
}

void lock_release(struct lock *lock)
{
    uintptr_t state;

    ANNOTATE(pre_unlock, lock, 0);
    state = atomic_exchange(&lock->state, LOCK_FREE);
    ANNOTATE(post_unlock, lock, 0);
    REQUIRE(state != LOCK_FREE);
    if (state == LOCK_CONTENDED)
        wake_all(&lock->state);
    stumble();
}

/* Only the watcher waits on a condition, and for ever only when no task is due. */
void condition_wait(struct condition *condition, struct lock *lock, uint32_t timeout_ms)
{
    const uint32_t wakes = (uint32_t)condition->state;

    if (timeout_ms == WAIT_FOREVER)
        event_set(&watcher_rests);
    lock_release(lock);
    sleep_while(&condition->state, wakes, timeout_ms * NS_PER_MS / TICK_SPEEDUP);
    lock_acquire(lock);
}

void condition_wake(struct condition *condition)
{
    watcher_rests.signals = 0;
    ++condition->state;
    wake_all(&condition->state);
}

void wait_for_watcher_to_rest(void)
{
    event_wait(&watcher_rests);
}

static void *thread_main(void *body)
{
    ((void (*)(void))(uintptr_t)body)();
    return NULL;
}

bool os_start_thread(void (*body)(void))
{
    pthread_t thread;

    return !the_system.refuses_threads &&
           !pthread_create(&thread, NULL, thread_main, (void *)(uintptr_t)body) &&
           !pthread_detach(thread);
}

/* 2001-09-09 01:46:40.007 */
uint64_t os_now(void)
{
    struct timespec now;

    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000 * NS_PER_MS + (uint64_t)now.tv_nsec;
}

uint64_t os_wall_time(void)
{
    return UINT64_C(1000000000007);
}

const char *os_program_name(void)
{
    return the_system.program_name;
}

uint32_t os_process_id(void)
{
    return 42;
}

bool os_is_exiting(void)
{
    return the_system.is_exiting;
}

void event_set(struct event *event)
{
    if (event->on_set)
        event->on_set(event);
    ++event->signals;
    wake_all(&event->signals);
}

void event_wait(struct event *event)
{
    while (!event->signals)
        REQUIRE(sleep_while(&event->signals, 0, PATIENCE));
}

enum status target_open(const struct target *given, struct target *own)
{
    const struct handle *handle = (const struct handle *)given->event;

    if (!handle || !handle->event)
        return STATUS_REFUSED;
    ++handle->event->handles;
    *own = (struct target){.event = (uintptr_t)handle->event};
    return STATUS_DONE;
}

void target_close(const struct target *own)
{
    const unsigned int handles = ((struct event *)own->event)->handles--;

    REQUIRE(handles);
}

void target_notify(const struct target *own)
{
    struct event *event = (struct event *)own->event;

    stumble();
    REQUIRE(event->handles);
    event_set(event);
}

bool target_is_same_event(const struct target *a, const struct target *b)
{
    return a->event == b->event;
}

void log_line(enum log_level level, const char *format, ...)
{
    va_list arguments;
    char *line;
    int length;

    va_start(arguments, format);
    length = vasprintf(&line, format, arguments);
    va_end(arguments);
    REQUIRE(length >= 0);
    if (the_system.on_line)
        the_system.on_line(line);
    free(line);
}

void log_lines(enum log_level level, const char *const *messages, size_t count)
{
    for (size_t i = 0; i < count; ++i)
        log_line(level, "%s", messages[i]);
}

bool log_has_folder(void)
{
    return the_system.has_log_folder;
}

void log_save(const char *ending, const char *content)
{
    if (the_system.on_save)
        the_system.on_save(ending, content);
}

/* The names that the linker's --wrap gives them. */
void *real_calloc(size_t count, size_t size) __asm__("__real_calloc");
void *failing_calloc(size_t count, size_t size) __asm__("__wrap_calloc");

void *failing_calloc(size_t count, size_t size)
{
    if (the_system.calloc_countdown && !--the_system.calloc_countdown)
        return NULL;
    return real_calloc(count, size);
}

void *allocate(size_t size)
{
    void *memory = real_calloc(1, size);

    REQUIRE(memory);
    return memory;
}
