/* The parts of ntdll that mingw-w64 has no declarations for. */
#pragma once

#include "base/macros.h"

#include <stdbool.h>
#include <windows.h>
#include <winternl.h>

#define NT_EVENT_QUERY_STATE 0x0001
#define NT_EVENT_BASIC_INFORMATION 0
#define NT_DLL_LOADED 1
#define NT_LOCK_TRY_ONLY 2

struct nt_event_information
{
    ULONG type;
    LONG state;
};

struct nt_dll_notification
{
    ULONG flags;
    const UNICODE_STRING *path;
    const UNICODE_STRING *name;
    HMODULE module;
    ULONG size;
};

typedef void(CALLBACK *nt_dll_callback)(ULONG reason, const struct nt_dll_notification *dll,
                                        void *context);
typedef NTSTATUS(NTAPI *nt_compare_objects)(HANDLE a, HANDLE b);

NTSTATUS NTAPI LdrRegisterDllNotification(ULONG flags, nt_dll_callback callback, void *context,
                                          void **cookie);
NTSTATUS NTAPI LdrUnregisterDllNotification(void *cookie);
NTSTATUS NTAPI LdrLockLoaderLock(ULONG flags, ULONG *result, ULONG_PTR *cookie);
NTSTATUS NTAPI LdrUnlockLoaderLock(ULONG flags, ULONG_PTR cookie);
NTSTATUS NTAPI NtQueryEvent(HANDLE event, ULONG type, struct nt_event_information *information,
                            ULONG size, ULONG *written);
NTSTATUS NTAPI RtlWaitOnAddress(const void *address, const void *value, SIZE_T size,
                                const LARGE_INTEGER *timeout);
void NTAPI RtlWakeAddressSingle(const void *address);
BOOLEAN NTAPI RtlDllShutdownInProgress(void);
PEB *NTAPI RtlGetCurrentPeb(void);

static inline any_function nt_function(const char *name)
{
    return (any_function)GetProcAddress(GetModuleHandleW(L"ntdll.dll"), name);
}

/* wine-staging can hide wine_get_version, but not the export that its own DLLs log through. */
static inline bool nt_is_wine(void)
{
    return nt_function("wine_get_version") || nt_function("__wine_dbg_output");
}
