#include "exports/imports.h"

#include "base/log.h"
#include "exports/creation.h"
#include "exports/export.h"
#include "loader/layout.h"
#include "loader/modules.h"
#include "loader/patch.h"
#include "vulkan/tap.h"

#include <string.h>
#include <wchar.h>

static bool may_warn;

/* Backends load winevulkan.dll themselves and ask it for vkGetInstanceProcAddr. */
static FARPROC WINAPI get_proc_address(HMODULE module, const char *name)
{
    const FARPROC real = GetProcAddress(module, name);

    if (!real || IS_INTRESOURCE(name) || strcmp(name, "vkGetInstanceProcAddr") != 0 || !is_active())
        return real;
    return (FARPROC)(any_function)tap_entry((PFN_vkGetInstanceProcAddr)(any_function)real);
}

/* The other module is about to point into ours. */
static any_function pinned(any_function replacement)
{
    module_pin(&may_warn);
    return replacement;
}

static any_function choose_for_backend(const char *name, HMODULE unused)
{
    return strcmp(name, "GetProcAddress") ? NULL : pinned((any_function)get_proc_address);
}

/* The exports that d3d10core.dll goes on to call have other parameters in each backend. */
static any_function choose_for_d3d10(const char *name, HMODULE unused)
{
    return strcmp(name, "D3D10CoreCreateDevice") ? NULL : pinned((any_function)create_d3d10_device);
}

static bool is_backend(const WCHAR *name)
{
    static const WCHAR *const names[] = {
        L"wined3d.dll", L"dxgi.dll", L"d3d11.dll", L"d3d12.dll", L"d3d12core.dll",
    };

    for (size_t i = 0; name && i < ARRAY_SIZE(names); ++i)
    {
        if (!_wcsicmp(name, names[i]))
            return true;
    }
    return !name;
}

static void visit(HMODULE module, const WCHAR *name)
{
    if (is_backend(name))
    {
        if (!GetProcAddress(module, FRONT_MARKER) &&
            !patch_imports(module, choose_for_backend, NULL) && may_warn)
            LOG_ONCE(LOG_WARN,
                     "Cannot place the Vulkan tap: the backend's import table is not writable "
                     "(Windows error %lu). A real loss will go unseen; forced removal still works.",
                     GetLastError());
        module_forget_last();
    }
    else if (!_wcsicmp(name, L"d3d10.dll") || !_wcsicmp(name, L"d3d10_1.dll"))
    {
        patch_imports(module, choose_for_d3d10, NULL);
    }
    else if (!_wcsicmp(name, L"d3d10core.dll"))
    {
        patch_imports(GetModuleHandleW(NULL), choose_for_d3d10, NULL);
    }
}

void imports_replace(bool has_settings)
{
    may_warn = has_settings;
    if (!modules_watch(visit) && may_warn)
        log_line(LOG_WARN, "Cannot watch for DLLs being loaded, so a real loss may go unseen.");
}
