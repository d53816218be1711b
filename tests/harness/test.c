#include "harness/test.h"

#include <psapi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <tlhelp32.h>

#define EXIT_SKIPPED 77

struct fault_control *faults;

static struct
{
    struct CMUnitTest test;
    const char *environment;
} cases[128];
static size_t case_count;
static bool was_skipped;

static int check_for_misuse(void **state)
{
    assert_int_equal(faults->misuses, 0);
    return 0;
}

void test_register(const char *name, CMUnitTestFunction function, const char *environment)
{
    if (case_count == ARRAY_SIZE(cases))
        abort();
    cases[case_count].test =
        (struct CMUnitTest){.name = name, .test_func = function, .teardown_func = check_for_misuse};
    cases[case_count++].environment = environment;
}

_Noreturn void test_skip(const char *what_is_lacking)
{
    print_message("SKIP %s\n", what_is_lacking);
    was_skipped = true;
    skip();
    abort();
}

bool has_kernel(void)
{
    return getenv("FAULT_KERNEL");
}

bool setting_is(const char *name, const char *value)
{
    const char *actual = getenv(name);

    return actual && !strcmp(actual, value);
}

unsigned int setting_number(const char *name, unsigned int fallback)
{
    const char *value = getenv(name);

    return value ? strtoul(value, NULL, 10) : fallback;
}

ULONG release_and_clear(IUnknown **object)
{
    const ULONG count = *object ? IUnknown_Release(*object) : 0;

    *object = NULL;
    return count;
}

HANDLE create_event(void)
{
    return CreateEventW(NULL, FALSE, FALSE, NULL);
}

HANDLE start_thread(LPTHREAD_START_ROUTINE body, void *argument)
{
    HANDLE thread = CreateThread(NULL, 0, body, argument, 0, NULL);

    assert_non_null(thread);
    return thread;
}

void pump_messages(void)
{
    MSG message;

    while (PeekMessageW(&message, NULL, 0, 0, PM_REMOVE))
        DispatchMessageW(&message);
}

HRESULT join_thread(HANDLE thread)
{
    DWORD result;

    assert_set(thread);
    GetExitCodeThread(thread, &result);
    CloseHandle(thread);
    return (HRESULT)result;
}

void (*d3dloss_function(const char *name))(void)
{
    const FARPROC function = GetProcAddress(GetModuleHandleW(L"d3dloss.dll"), name);

    assert_non_null(function);
    return (void (*)(void))function;
}

HRESULT force_removal(void *device, HRESULT reason)
{
    return ((HRESULT(WINAPI *)(IUnknown *, HRESULT))d3dloss_function("d3dloss_remove_device"))(
        device, reason);
}

struct usage measure_usage(void)
{
    /* Wine gives out the lowest free handle, so none is far above their number. */
    const uintptr_t highest_handle = 0x8000;
    HANDLE snapshot = CreateToolhelp32Snapshot(TH32CS_SNAPTHREAD, 0);
    THREADENTRY32 thread = {.dwSize = sizeof(thread)};
    PROCESS_MEMORY_COUNTERS memory;
    struct usage usage = {0};
    DWORD flags;

    for (BOOL more = Thread32First(snapshot, &thread); more; more = Thread32Next(snapshot, &thread))
        usage.threads += thread.th32OwnerProcessID == GetCurrentProcessId();
    CloseHandle(snapshot);
    for (uintptr_t handle = 4; handle < highest_handle; handle += 4)
        usage.handles += GetHandleInformation((HANDLE)handle, &flags) ? 1 : 0;
    assert_true(GetProcessMemoryInfo(GetCurrentProcess(), &memory, sizeof(memory)));
    usage.memory = memory.WorkingSetSize;
    return usage;
}

static void map_faults(void)
{
    HANDLE file = CreateFileW(L"faults", GENERIC_READ | GENERIC_WRITE,
                              FILE_SHARE_READ | FILE_SHARE_WRITE, NULL, OPEN_EXISTING, 0, NULL);
    HANDLE section = CreateFileMappingW(file, NULL, PAGE_READWRITE, 0, 0, NULL);

    if (file == INVALID_HANDLE_VALUE || !(faults = MapViewOfFile(section, FILE_MAP_WRITE, 0, 0, 0)))
    {
        print_error("There is no file \"faults\" here. Run this program through scripts/test.\n");
        exit(EXIT_FAILURE);
    }
    if (setting_is("DRIVER", "submit-only") || has_kernel())
        faults->driver = DRIVER_SUBMIT_ONLY;
    else if (setting_is("DRIVER", "stuck"))
        faults->driver = DRIVER_STUCK;
    else if (setting_is("DRIVER", "silent"))
        faults->driver = DRIVER_SILENT;
    else if (setting_is("DRIVER", "wedged"))
        faults->driver = DRIVER_WEDGED;
}

/* This is Linux's exit_group. ExitProcess and TerminateProcess both have Wine kill each thread
 * first, and Wine 8 can crash on one that is waiting in the driver, with or without d3dloss. */
_Noreturn void end_process(int status)
{
#ifdef __x86_64__
    __asm__ volatile("syscall" : : "a"(231), "D"(status) : "rcx", "r11", "memory");
#else
    __asm__ volatile("int $0x80" : : "a"(252), "b"(status) : "memory");
#endif
    abort();
}

/* With no argument it lists the cases. With the name of one it runs that. */
int main(int argc, char **argv)
{
    setvbuf(stdout, NULL, _IONBF, 0);
    for (size_t i = 0; i < case_count; ++i)
    {
        if (argc < 2)
        {
            print_message("CASE %s %s\n", cases[i].test.name, cases[i].environment);
        }
        else if (!strcmp(argv[1], cases[i].test.name))
        {
            const struct CMUnitTest one[] = {cases[i].test};

            map_faults();
            if (cmocka_run_group_tests(one, NULL, NULL))
                end_process(EXIT_FAILURE);
            end_process(was_skipped ? EXIT_SKIPPED : EXIT_SUCCESS);
        }
    }
    return argc < 2 ? EXIT_SUCCESS : EXIT_FAILURE;
}
