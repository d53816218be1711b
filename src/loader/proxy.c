#include "loader/proxy.h"

#include "loader/patch.h"

#include <string.h>

static _Atomic module_filter load_filter;

static any_function choose_original(const char *name, HMODULE original)
{
    return (any_function)GetProcAddress(original, name);
}

void proxy_bypass_front(HMODULE front, HMODULE original)
{
    patch_imports(front, choose_original, original);
}

static HMODULE filter_loaded(HMODULE module)
{
    const DWORD error = GetLastError();

    module = load_filter(module);
    SetLastError(error);
    return module;
}

static HMODULE WINAPI load_library_ex_a(const char *name, HANDLE file, DWORD flags)
{
    return filter_loaded(LoadLibraryExA(name, file, flags));
}

static HMODULE WINAPI load_library_ex_w(const WCHAR *name, HANDLE file, DWORD flags)
{
    return filter_loaded(LoadLibraryExW(name, file, flags));
}

static HMODULE WINAPI load_library_a(const char *name)
{
    return filter_loaded(LoadLibraryA(name));
}

static HMODULE WINAPI load_library_w(const WCHAR *name)
{
    return filter_loaded(LoadLibraryW(name));
}

static any_function choose_loader(const char *name, HMODULE unused)
{
    static const struct
    {
        const char *name;
        any_function function;
    } loaders[] = {
        {"LoadLibraryA", (any_function)load_library_a},
        {"LoadLibraryW", (any_function)load_library_w},
        {"LoadLibraryExA", (any_function)load_library_ex_a},
        {"LoadLibraryExW", (any_function)load_library_ex_w},
    };

    for (size_t i = 0; i < ARRAY_SIZE(loaders); ++i)
    {
        if (!strcmp(name, loaders[i].name))
            return loaders[i].function;
    }
    return NULL;
}

void proxy_filter_loads(HMODULE proxy, module_filter filter)
{
    load_filter = filter;
    patch_imports(proxy, choose_loader, NULL);
}
