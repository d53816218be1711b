/* Test cases, and the checks that they share. Each case runs in a process of its own; see
 * run_cases.py. */
#pragma once

#include "base/macros.h"
#include "com/direct3d.h"
#include "layer/control.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

/* "environment" is a list of NAME=VALUE. With VALUE|VALUE, the case runs once for each. */
#define TEST(name, environment)                                    \
    static void name(void **state);                                \
    __attribute__((constructor)) static void register_##name(void) \
    {                                                              \
        test_register(#name, name, environment);                   \
    }                                                              \
    static void name(void **state)

#define D3D11 " API=d3d11"
#define D3D12 " API=d3d12"
#define BOTH_APIS " API=d3d11|d3d12"
#define EVERY_DRIVER " DRIVER=reporting|submit-only|stuck"
/* For a case that needs executed commands, or the layer's imitation of a driver. */
#define ON_LAVAPIPE " ONLY_ON=lavapipe"

/* How long a test waits for what must happen. It is no target; those are in the benchmark. */
#define PATIENCE_MS setting_number("TEST_PATIENCE_MS", 10000)
/* How long a test waits to show that nothing happens. */
#define QUIET_MS 250

#define assert_hr(actual, expected) assert_int_equal((ULONG)(actual), (ULONG)(expected))
#define assert_ok(actual) assert_hr(actual, S_OK)
#define assert_removed(actual) assert_hr(actual, DXGI_ERROR_DEVICE_REMOVED)
#define assert_ok_or_removed(actual)             \
    do                                           \
    {                                            \
        const HRESULT result = (actual);         \
        if (result != DXGI_ERROR_DEVICE_REMOVED) \
            assert_ok(result);                   \
    } while (0)
#define assert_set(event) assert_int_equal(WaitForSingleObject(event, PATIENCE_MS), WAIT_OBJECT_0)
#define assert_set_now(event) assert_int_equal(WaitForSingleObject(event, 0), WAIT_OBJECT_0)
#define assert_stays_unset(event) \
    assert_int_equal(WaitForSingleObject(event, QUIET_MS), WAIT_TIMEOUT)
#define assert_set_once(event)     \
    do                             \
    {                              \
        assert_set(event);         \
        assert_stays_unset(event); \
    } while (0)
/* For state that has no event, such as the layer's. */
#define assert_soon(condition)                                      \
    do                                                              \
    {                                                               \
        for (const DWORD began = GetTickCount();                    \
             !(condition) && GetTickCount() - began < PATIENCE_MS;) \
            Sleep(1);                                               \
        assert_true(condition);                                     \
    } while (0)

#define QUERY(object, type, out) \
    IUnknown_QueryInterface((IUnknown *)(object), &IID_##type, (void **)(out))
#define EXPORT(module, name) ((__typeof__(&name))(void (*)(void))GetProcAddress(module, #name))
#define RELEASE(object) release_and_clear((IUnknown **)&(object))

extern struct fault_control *faults;

void test_register(const char *name, CMUnitTestFunction function, const char *environment);
/* Only for what the bare backend lacks on a healthy device. */
_Noreturn void test_skip(const char *what_is_lacking);
/* Ends the process at once, whatever its devices and threads are doing. An orderly exit has its own
 * tests, in exit.c. */
_Noreturn void end_process(int status);
/* The driver is a real one, over the simulated kernel, and executes no command. */
bool has_kernel(void);
bool setting_is(const char *name, const char *value);
unsigned int setting_number(const char *name, unsigned int fallback);

/* Returns the count that is left. A null object counts as zero. */
ULONG release_and_clear(IUnknown **object);
/* It resets itself, so that each setting is seen once. */
HANDLE create_event(void);
HANDLE start_thread(LPTHREAD_START_ROUTINE body, void *argument);
/* Waits for the thread to end, and returns its result. */
HRESULT join_thread(HANDLE thread);
void pump_messages(void);
/* An export of d3dloss.dll, which the fronts have loaded. */
void (*d3dloss_function(const char *name))(void);
HRESULT force_removal(void *device, HRESULT reason);

struct usage
{
    size_t memory; /* resident bytes */
    unsigned int handles, threads;
};

struct usage measure_usage(void);
