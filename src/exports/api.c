/* The calls of d3dloss.h. */
#include "com/binding.h"
#include "exports/export.h"

#include <d3dloss.h>

static HRESULT find_device(IUnknown *object, struct device **device)
{
    if (!is_active())
        return DXGI_ERROR_UNSUPPORTED;
    *device = object ? binding_device(binding_search(object)) : NULL;
    return *device ? S_OK : E_INVALIDARG;
}

UINT WINAPI d3dloss_get_version(void)
{
    return D3DLOSS_VERSION;
}

HRESULT WINAPI d3dloss_remove_device(IUnknown *object, HRESULT reason)
{
    struct device *device;
    const HRESULT hr = find_device(object, &device);

    if (FAILED(hr))
        return hr;
    if (reason && !reason_name(reason))
        return E_INVALIDARG;
    return device_remove(device, reason ? reason : REASON_RESET, CAUSE_API, NULL) ? S_OK : S_FALSE;
}

HRESULT WINAPI d3dloss_is_watching(IUnknown *object)
{
    struct identity identity;
    struct device *device;
    const HRESULT hr = find_device(object, &device);

    if (FAILED(hr))
        return hr;
    device_get_identity(device, &identity);
    return identity.is_watched ? S_OK : S_FALSE;
}
