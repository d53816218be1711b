#include "exports/export.h"

#include "base/nt.h"
#include "base/os.h"
#include "base/settings.h"
#include "exports/imports.h"
#include "loader/modules.h"
#include "vulkan/tap.h"

#define DEFINE(which, symbol) struct export export_##symbol = {.dll = DLL_##which, .name = #symbol};
#define DEFINE_D3D11(name, bytes, ordinal) DEFINE(d3d11, name)
#define DEFINE_D3D12(name, bytes, ordinal) DEFINE(d3d12, name)
#define DEFINE_DXGI(name, bytes, ordinal) DEFINE(dxgi, name)
D3D11_EXPORTS(DEFINE_D3D11, DEFINE_D3D11)
D3D12_EXPORTS(DEFINE_D3D12, DEFINE_D3D12)
DXGI_EXPORTS(DEFINE_DXGI, DEFINE_DXGI)

static atomic_bool is_started;
static bool active;

BOOL WINAPI DllMain(HINSTANCE module, DWORD reason, void *is_static);
void WINAPI d3dloss_attach_front(HMODULE front);

/* The imports cannot wait for the first call: a program may start its backend by another way, as
 * by loading the system's dxgi.dll by its path. All else does. */
BOOL WINAPI DllMain(HINSTANCE module, DWORD reason, void *is_static)
{
    if (reason == DLL_PROCESS_ATTACH && nt_is_wine() && !settings_peek_disable())
        imports_replace(false);
    else if (reason == DLL_PROCESS_DETACH && !is_static)
        modules_unwatch();
    return TRUE;
}

void WINAPI d3dloss_attach_front(HMODULE front)
{
    next_preload(front);
}

static void start(void)
{
    /* The backends are about to point into this DLL, and the watcher to run in it. */
    module_pin(&is_started);
    os_start();
    log_start();
    settings_read();
    active = nt_is_wine() && !settings.disable;
    if (!active)
        return;
    tap_start();
    imports_replace(true);
}

bool is_active(void)
{
    if (!is_started)
    {
        const ULONG_PTR cookie = loader_lock();

        if (!is_started)
            start();
        is_started = true;
        loader_unlock(cookie);
    }
    return active;
}

any_function export_resolve(struct export *export)
{
    if (!export->is_resolved)
    {
        any_function next;

        is_active();
        if (!(next = next_export(export->dll, export->name)))
            log_line(LOG_INFO, "The backend has no %s.", export->name);
        export->next = next;
        export->is_resolved = true;
    }
    return export->next;
}
