#include "base/os.h"

#include "base/nt.h"
#include "base/path.h"

#include <stdatomic.h>

/* Not an SRWLOCK: Wine's looks for waiters on every release, which makes it cost more than all the
 * rest of our work in a submit or a fence's creation. */
enum lock_state
{
    LOCK_FREE,
    LOCK_TAKEN,
    LOCK_CONTENDED,
};

static char program_name[3 * MAX_PATH];
static LARGE_INTEGER counter_frequency;
static nt_compare_objects compare_objects; /* null on old systems */

void os_start(void)
{
    struct path path;

    if (path_of_module(&path, NULL))
        utf8_from_wide(program_name, sizeof(program_name), path_name(path.text));
    compare_objects = (nt_compare_objects)nt_function("NtCompareObjects");
    QueryPerformanceFrequency(&counter_frequency);
}

static void wait_while(const _Atomic uintptr_t *word, uintptr_t value, uint32_t timeout_ms)
{
    const LARGE_INTEGER relative = {.QuadPart = timeout_ms * INT64_C(-10000)};

    RtlWaitOnAddress((const void *)word, &value, sizeof(value),
                     timeout_ms == WAIT_FOREVER ? NULL : &relative);
}

static void wake_one(const _Atomic uintptr_t *word)
{
    if (!os_is_exiting())
        RtlWakeAddressSingle((const void *)word);
}

bool lock_try(struct lock *lock)
{
    uintptr_t expected = LOCK_FREE;

    return atomic_compare_exchange_strong(&lock->state, &expected, LOCK_TAKEN);
}

void lock_acquire(struct lock *lock)
{
    if (lock_try(lock))
        return;
    /* Programs release their devices in DLL destructors, after ExitProcess has killed every other
     * thread. A lock that is taken then has a dead owner, and passes to us. */
    while (atomic_exchange(&lock->state, LOCK_CONTENDED) != LOCK_FREE && !os_is_exiting())
        wait_while(&lock->state, LOCK_CONTENDED, WAIT_FOREVER);
}

bool lock_acquire_within(struct lock *lock, uint32_t timeout_ms)
{
    uint64_t deadline, now;

    if (lock_try(lock))
        return true;
    deadline = os_now() + timeout_ms * NS_PER_MS;
    while (atomic_exchange(&lock->state, LOCK_CONTENDED) != LOCK_FREE)
    {
        if ((now = os_now()) >= deadline || os_is_exiting())
            return false;
        wait_while(&lock->state, LOCK_CONTENDED, (uint32_t)((deadline - now) / NS_PER_MS) + 1);
    }
    return true;
}

void lock_release(struct lock *lock)
{
    if (atomic_exchange(&lock->state, LOCK_FREE) == LOCK_CONTENDED)
        wake_one(&lock->state);
}

void condition_wait(struct condition *condition, struct lock *lock, uint32_t timeout_ms)
{
    const uintptr_t wakes = condition->state;

    lock_release(lock);
    wait_while(&condition->state, wakes, timeout_ms);
    lock_acquire(lock);
}

void condition_wake(struct condition *condition)
{
    ++condition->state;
    wake_one(&condition->state);
}

/* Wine writes zeroes over the first megabyte of each new stack, which makes it resident. */
static void give_back_unused_stack(void)
{
    const uintptr_t margin = 0x10000; /* for the frames of this very call */
    const uintptr_t end = ((uintptr_t)__builtin_frame_address(0) - margin) & ~(margin - 1);
    ULONG_PTR low, high;

    GetCurrentThreadStackLimits(&low, &high);
    if (end > low)
        VirtualAlloc((void *)low, end - low, MEM_RESET, PAGE_READWRITE);
}

static DWORD WINAPI thread_main(void *body)
{
    give_back_unused_stack();
    ((void (*)(void))(uintptr_t)body)();
    return 0;
}

bool os_start_thread(void (*body)(void))
{
    HANDLE thread = CreateThread(NULL, 0, thread_main, (void *)(uintptr_t)body, 0, NULL);

    if (thread)
        CloseHandle(thread);
    return thread != NULL;
}

void os_sleep(uint32_t ms)
{
    Sleep(ms);
}

uint64_t os_now(void)
{
    const uint64_t ns_per_second = 1000 * NS_PER_MS;
    const uint64_t rate = (uint64_t)counter_frequency.QuadPart;
    LARGE_INTEGER counter;
    uint64_t ticks;

    QueryPerformanceCounter(&counter);
    ticks = (uint64_t)counter.QuadPart;
    return ticks / rate * ns_per_second + ticks % rate * ns_per_second / rate;
}

uint64_t os_wall_time(void)
{
    const uint64_t ms_from_1601_to_1970 = UINT64_C(11644473600000);
    FILETIME time;

    GetSystemTimeAsFileTime(&time);
    return ((uint64_t)time.dwHighDateTime << 32 | time.dwLowDateTime) / 10000 -
           ms_from_1601_to_1970;
}

const char *os_program_name(void)
{
    return program_name;
}

uint32_t os_process_id(void)
{
    return GetCurrentProcessId();
}

bool os_is_exiting(void)
{
    return RtlDllShutdownInProgress();
}

static enum status open_event(HANDLE event, struct target *own)
{
    HANDLE process = GetCurrentProcess(), copy;
    struct nt_event_information information;

    if (!DuplicateHandle(process, event, process, &copy, EVENT_MODIFY_STATE | NT_EVENT_QUERY_STATE,
                         FALSE, 0))
    {
        const DWORD error = GetLastError();

        return error == ERROR_NOT_ENOUGH_MEMORY || error == ERROR_NO_SYSTEM_RESOURCES
                   ? STATUS_OUT_OF_MEMORY
                   : STATUS_REFUSED;
    }
    if (NtQueryEvent(copy, NT_EVENT_BASIC_INFORMATION, &information, sizeof(information), NULL))
    {
        CloseHandle(copy);
        return STATUS_REFUSED;
    }
    own->event = (uintptr_t)copy;
    return STATUS_DONE;
}

enum status target_open(const struct target *given, struct target *own)
{
    DWORD owner = 0;

    *own = *given;
    if (given->event)
        return open_event((HANDLE)given->event, own);
    if (given->window)
        GetWindowThreadProcessId((HWND)given->window, &owner);
    return owner == GetCurrentProcessId() ? STATUS_DONE : STATUS_REFUSED;
}

void target_close(const struct target *own)
{
    if (own->event)
        CloseHandle((HANDLE)own->event);
}

void target_notify(const struct target *own)
{
    if (own->event)
        SetEvent((HANDLE)own->event);
    else
        PostMessageW((HWND)own->window, own->message, 0, 0);
}

bool target_is_same_event(const struct target *a, const struct target *b)
{
    return !compare_objects || !compare_objects((HANDLE)a->event, (HANDLE)b->event);
}
