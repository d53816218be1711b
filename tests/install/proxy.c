/* Stands in for ReShade, as d3d11.dll or dxgi.dll: it loads the system's DLL when first called,
 * passes the call on, and says so. It has few of the real DLLs' exports. */
#include <d3d11.h>
#include <stdio.h>
#include <string.h>

typedef void (*any_function)(void);

static any_function system_export(const char *dll, const char *name)
{
    char folder[MAX_PATH], path[2 * MAX_PATH];

    printf("PROXY %s\n", name);
    fflush(stdout);
    GetSystemDirectoryA(folder, sizeof(folder));
    snprintf(path, sizeof(path), "%s\\%s", folder, dll);
    return (any_function)GetProcAddress(LoadLibraryA(path), name);
}

BOOL WINAPI DllMain(HINSTANCE module, DWORD reason, void *reserved);

/* As a mod does, it starts here, and looks for its settings beside itself. */
BOOL WINAPI DllMain(HINSTANCE module, DWORD reason, void *reserved)
{
    WCHAR path[MAX_PATH + 16];

    if (reason != DLL_PROCESS_ATTACH || !GetModuleFileNameW(module, path, MAX_PATH))
        return TRUE;
    wcscpy(wcsrchr(path, L'\\'), L"\\mod.ini");
    printf("MOD %s its settings\n",
           GetFileAttributesW(path) == INVALID_FILE_ATTRIBUTES ? "lacks" : "has");
    fflush(stdout);
    return TRUE;
}

#define NEXT(dll, name) ((__typeof__(name) *)system_export(dll, #name))

/* Wine's dxgi.dll calls this in whichever module is named d3d11.dll, with no check for null. */
HRESULT WINAPI D3D11CoreRegisterLayers(void);

HRESULT WINAPI D3D11CoreRegisterLayers(void)
{
    return NEXT("d3d11.dll", D3D11CoreRegisterLayers)();
}

HRESULT WINAPI CreateDXGIFactory1(REFIID iid, void **factory)
{
    return NEXT("dxgi.dll", CreateDXGIFactory1)(iid, factory);
}

HRESULT WINAPI D3D11CreateDevice(IDXGIAdapter *adapter, D3D_DRIVER_TYPE type, HMODULE software,
                                 UINT flags, const D3D_FEATURE_LEVEL *levels, UINT level_count,
                                 UINT sdk, ID3D11Device **device, D3D_FEATURE_LEVEL *level,
                                 ID3D11DeviceContext **context)
{
    return NEXT("d3d11.dll", D3D11CreateDevice)(adapter, type, software, flags, levels, level_count,
                                                sdk, device, level, context);
}
