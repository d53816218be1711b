#include "cli/doctor/trial.h"

#include "base/text.h"
#include "cli/common/output.h"
#include "cli/devices/client.h"
#include "com/backend.h"
#include "loader/layout.h"

#include <d3dloss.h>

#define PATIENCE_MS 5000
#define IMPORT(module, name) ((__typeof__(name) *)(any_function)GetProcAddress(module, #name))

/* Nothing here is released: the process ends after one device. */
struct subject
{
    ID3D11Device *d3d11;
    ID3D12Device *d3d12;
};

static HMODULE load(struct trial *trial, enum our_dll dll)
{
    HMODULE module = LoadLibraryW(dll_files[trial->is_linked ? OUR_CORE : dll]);

    if (module)
        trial->is_front[dll] = GetProcAddress(module, FRONT_MARKER) != NULL;
    else
        trial->error = HRESULT_FROM_WIN32(GetLastError());
    return module;
}

/* Most games start with a factory, and the order matters: DXVK makes its Vulkan instance there. */
static void name_adapter(HMODULE dxgi, struct control_device *device)
{
    __typeof__(CreateDXGIFactory1) *const create = IMPORT(dxgi, CreateDXGIFactory1);
    IDXGIFactory1 *factory;
    IDXGIAdapter *adapter;
    DXGI_ADAPTER_DESC desc;

    if (create && SUCCEEDED(create(&IID_IDXGIFactory1, (void **)&factory)) &&
        SUCCEEDED(IDXGIFactory1_EnumAdapters(factory, 0, &adapter)) &&
        SUCCEEDED(IDXGIAdapter_GetDesc(adapter, &desc)))
        text_add_line(&TEXT_IN(device->adapter), UTF8(desc.Description));
}

static HRESULT create_device(HMODULE module, enum our_dll api, struct subject *subject)
{
    __typeof__(D3D11CreateDevice) *const create11 = IMPORT(module, D3D11CreateDevice);
    __typeof__(D3D12CreateDevice) *const create12 = IMPORT(module, D3D12CreateDevice);

    if (api == OUR_D3D11 && create11)
        return create11(NULL, D3D_DRIVER_TYPE_HARDWARE, NULL, 0, NULL, 0, D3D11_SDK_VERSION,
                        &subject->d3d11, NULL, NULL);
    if (api == OUR_D3D12 && create12)
        return create12(NULL, D3D_FEATURE_LEVEL_11_0, &IID_ID3D12Device, (void **)&subject->d3d12);
    return HRESULT_FROM_WIN32(ERROR_PROC_NOT_FOUND);
}

/* In each API's documented way. */
static HRESULT add_listener(const struct subject *subject, HANDLE event)
{
    ID3D11Device4 *device4;
    ID3D12Fence *fence;
    DWORD cookie;
    HRESULT hr;

    if (subject->d3d12)
    {
        hr = ID3D12Device_CreateFence(subject->d3d12, 0, 0, &IID_ID3D12Fence, (void **)&fence);
        return FAILED(hr) ? hr : ID3D12Fence_SetEventOnCompletion(fence, UINT64_MAX, event);
    }
    hr = ID3D11Device_QueryInterface(subject->d3d11, &IID_ID3D11Device4, (void **)&device4);
    return FAILED(hr) ? hr : ID3D11Device4_RegisterDeviceRemovedEvent(device4, event, &cookie);
}

static HRESULT force_removal(const struct subject *subject)
{
    HANDLE event = CreateEventW(NULL, FALSE, FALSE, NULL);
    const HRESULT hr = add_listener(subject, event);
    struct control_block reply;
    HRESULT reason;

    if (FAILED(hr))
        return hr;
    if (client_ask(GetCurrentProcessId(), &(struct control_order){.reason = REASON_RESET},
                   &reply) != ANSWER_GIVEN ||
        WaitForSingleObject(event, PATIENCE_MS) != WAIT_OBJECT_0)
        return HRESULT_FROM_WIN32(WAIT_TIMEOUT);
    reason = subject->d3d12 ? ID3D12Device_GetDeviceRemovedReason(subject->d3d12)
                            : ID3D11Device_GetDeviceRemovedReason(subject->d3d11);
    return reason == DXGI_ERROR_DEVICE_RESET ? S_OK : E_UNEXPECTED;
}

static uint32_t core_version(void)
{
    HMODULE core = GetModuleHandleW(CORE_DLL_NAME);
    __typeof__(d3dloss_get_version) *const get = core ? IMPORT(core, d3dloss_get_version) : NULL;

    return get ? get() : 0;
}

/* A program opens its control block a moment after it has made its first device. */
static bool list_own_devices(const struct subject *subject, struct control_block *reply)
{
    HMODULE core = GetModuleHandleW(CORE_DLL_NAME);
    __typeof__(d3dloss_is_watching) *const is_watching =
        core ? IMPORT(core, d3dloss_is_watching) : NULL;
    IUnknown *device = subject->d3d12 ? (IUnknown *)subject->d3d12 : (IUnknown *)subject->d3d11;
    const DWORD patience = is_watching && SUCCEEDED(is_watching(device)) ? PATIENCE_MS : 0;
    const DWORD start = GetTickCount();

    while (client_ask(GetCurrentProcessId(), &(struct control_order){0}, reply) != ANSWER_GIVEN)
    {
        if (GetTickCount() - start >= patience)
            return false;
        Sleep(1);
    }
    return true;
}

static void examine(struct trial *trial)
{
    HMODULE dxgi = load(trial, OUR_DXGI), module = load(trial, trial->api);
    struct subject subject = {0};
    struct control_block reply;

    if (!dxgi || !module)
        return;
    trial->stage = TRIAL_LOADED;
    name_adapter(dxgi, &trial->device);
    trial->error = create_device(module, trial->api, &subject);
    trial->core_version = core_version();
    if (FAILED(trial->error) || (!subject.d3d11 && !subject.d3d12))
        return;
    trial->stage = TRIAL_CREATED;
    text_add_line(&TEXT_IN(trial->device.backend), subject.d3d12 ? backend_of_d3d12(subject.d3d12)
                                                                 : backend_of_d3d11(subject.d3d11));
    if (!list_own_devices(&subject, &reply))
        return;
    trial->stage = TRIAL_SEEN;
    trial->device = reply.devices[0];
    if (SUCCEEDED(trial->error = force_removal(&subject)))
        trial->stage = TRIAL_REMOVED;
}

bool trial_main(const WCHAR *id)
{
    struct trial *trial;
    WCHAR name[128];
    HANDLE section;

    if (wcslen(id) > ARRAY_SIZE(name) / 2)
        return fail("Only \"doctor\" may use this option.");
    wsprintfW(name, TRIAL_BLOCK_NAME, id);
    if (!(section = OpenFileMappingW(FILE_MAP_WRITE, FALSE, name)) ||
        !(trial = MapViewOfFile(section, FILE_MAP_WRITE, 0, 0, sizeof(*trial))))
        return fail("Only \"doctor\" may use this option.");
    /* A crash is a result, and must not wait for anyone to close a dialog. */
    SetErrorMode(SEM_FAILCRITICALERRORS | SEM_NOGPFAULTERRORBOX);
    SetDllDirectoryW(trial->folder.text);
    trial->stage = TRIAL_STARTED;
    examine(trial);
    trial->has_finished = true;
    /* The backend's threads are still running, and unloading it under them can hang. */
    return TerminateProcess(GetCurrentProcess(), 0);
}
