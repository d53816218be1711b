#include "loader/modules.h"

#include "base/log.h"
#include "base/nt.h"
#include "base/path.h"

#include <wchar.h>

static module_visitor visit;

ULONG_PTR loader_lock(void)
{
    ULONG_PTR cookie = 0;

    LdrLockLoaderLock(0, NULL, &cookie);
    return cookie;
}

ULONG_PTR loader_try_lock(void)
{
    ULONG_PTR cookie = 0;
    ULONG result;

    LdrLockLoaderLock(NT_LOCK_TRY_ONLY, &result, &cookie);
    return cookie;
}

void loader_unlock(ULONG_PTR cookie)
{
    LdrUnlockLoaderLock(0, cookie);
}

HMODULE module_pin(const void *address)
{
    HMODULE module = NULL;

    GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_PIN | GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS,
                       address, &module);
    module_forget_last();
    return module;
}

void module_forget_last(void)
{
    GetModuleHandleW(L"kernel32.dll");
}

HMODULE module_at(const void *address)
{
    void *base = NULL;

    return RtlPcToFileHeader((void *)(uintptr_t)address, &base);
}

static void consider(HMODULE module, const UNICODE_STRING *path)
{
    static const WCHAR *const names[] = {
        L"wined3d.dll", L"dxgi.dll", L"d3d11.dll", L"d3d12.dll", L"d3d12core.dll",
    };

    for (size_t i = 0; i < ARRAY_SIZE(names); ++i)
    {
        if (!_wcsicmp(path_name(path->Buffer), names[i]))
            visit(module);
    }
}

static void CALLBACK on_dll(ULONG reason, const struct nt_dll_notification *dll, void *context)
{
    if (reason == NT_DLL_LOADED)
        consider(dll->module, dll->path);
}

void modules_watch_backends(module_visitor visitor)
{
    LIST_ENTRY *head = &RtlGetCurrentPeb()->Ldr->InMemoryOrderModuleList;
    void *cookie;

    visit = visitor;
    if (LdrRegisterDllNotification(0, on_dll, NULL, &cookie))
        log_line(LOG_WARN, "Cannot watch for DLLs being loaded, so a real loss may go unseen.");
    for (LIST_ENTRY *link = head->Flink; link != head; link = link->Flink)
    {
        const LDR_DATA_TABLE_ENTRY *entry =
            CONTAINER_OF(link, LDR_DATA_TABLE_ENTRY, InMemoryOrderLinks);

        consider(entry->DllBase, &entry->FullDllName);
    }
}

void modules_add_backend(HMODULE module)
{
    if (visit)
        visit(module);
}
