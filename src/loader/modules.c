#include "loader/modules.h"

#include "base/nt.h"
#include "base/path.h"

#include <string.h>
#include <wchar.h>

static module_visitor visit;
static void *watch_cookie;
static bool found_vulkan;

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

bool module_is_builtin(HMODULE module)
{
    static const char signature[] = "Wine builtin DLL";

    return !memcmp((const char *)module + sizeof(IMAGE_DOS_HEADER), signature, sizeof(signature));
}

#define FOR_EACH_MODULE(link)                                                  \
    for (LIST_ENTRY *head = &RtlGetCurrentPeb()->Ldr->InMemoryOrderModuleList, \
                    *link = head->Flink;                                       \
         link != head; link = link->Flink)

static LDR_DATA_TABLE_ENTRY *entry_of(LIST_ENTRY *link)
{
    return CONTAINER_OF(link, LDR_DATA_TABLE_ENTRY, InMemoryOrderLinks);
}

struct renaming
{
    const WCHAR *path, *alias;
};

/* The old path stays allocated, since the module's base name may point into it. */
static void CALLBACK rename_dll(ULONG reason, const struct nt_dll_notification *dll, void *context)
{
    const struct renaming *renaming = context;
    const size_t size = (wcslen(renaming->alias) + 1) * sizeof(WCHAR);
    WCHAR *copy;

    if (reason != NT_DLL_LOADED || _wcsicmp(dll->path->Buffer, renaming->path) != 0 ||
        !(copy = HeapAlloc(GetProcessHeap(), 0, size)))
        return;
    memcpy(copy, renaming->alias, size);
    FOR_EACH_MODULE(link)
    {
        if (entry_of(link)->DllBase == dll->module)
            entry_of(link)->FullDllName =
                (UNICODE_STRING){(USHORT)(size - sizeof(WCHAR)), (USHORT)size, copy};
    }
}

HMODULE module_load_as(const WCHAR *path, const WCHAR *alias)
{
    struct renaming renaming = {path, alias};
    void *cookie = NULL;
    HMODULE module;
    DWORD error;

    LdrRegisterDllNotification(0, rename_dll, &renaming, &cookie);
    module = LoadLibraryW(path);
    error = GetLastError();
    if (cookie)
        LdrUnregisterDllNotification(cookie);
    SetLastError(error);
    return module;
}

static void CALLBACK on_dll(ULONG reason, const struct nt_dll_notification *dll, void *context)
{
    if (reason == NT_DLL_LOADED)
        visit(dll->module, path_name(dll->path->Buffer));
}

bool modules_watch(module_visitor visitor)
{
    const bool is_first = !visit;

    visit = visitor;
    if (!watch_cookie && LdrRegisterDllNotification(0, on_dll, NULL, &watch_cookie))
        watch_cookie = NULL;
    FOR_EACH_MODULE(link)
    {
        const WCHAR *name = path_name(entry_of(link)->FullDllName.Buffer);

        found_vulkan |= is_first && !_wcsicmp(name, L"winevulkan.dll");
        visit(entry_of(link)->DllBase, name);
    }
    return watch_cookie;
}

void modules_unwatch(void)
{
    if (watch_cookie)
        LdrUnregisterDllNotification(watch_cookie);
}

bool modules_found_vulkan(void)
{
    return found_vulkan;
}

void modules_add_backend(HMODULE module)
{
    if (visit)
        visit(module, NULL);
}
