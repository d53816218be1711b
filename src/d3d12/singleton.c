#include "d3d12/singleton.h"

#include "base/log.h"
#include "com/creator.h"
#include "d3d12/d3d12.h"

#include <string.h>

#define LEAKED \
    "A removed D3D12 device is still referenced, so Windows would refuse to make another. "

/* Guards "devices". Only the backend's AddRef is called under it. */
static struct lock lock;
static struct list devices;

static void forget(struct binding *binding)
{
    lock_acquire(&lock);
    list_remove(&devices, &CONTAINER_OF(binding, struct d3d12_device, binding)->node);
    lock_release(&lock);
}

void singleton_add(struct d3d12_device *record, ID3D12Device *iface)
{
    record->iface = iface;
    ID3D12Device_GetAdapterLuid(iface, &record->adapter);
    lock_acquire(&lock);
    list_append(&devices, &record->node);
    record->binding.on_destroy = forget;
    lock_release(&lock);
}

static bool is_beside(const struct d3d12_device *a, const struct d3d12_device *b)
{
    return !memcmp(&a->adapter, &b->adapter, sizeof(a->adapter));
}

static bool has_removed_neighbour(const struct d3d12_device *given)
{
    bool found = false;

    lock_acquire(&lock);
    LIST_FOR_EACH(record, &devices, struct d3d12_device, node)
        found |= is_beside(record, given) && device_is_removed(record->binding.device);
    lock_release(&lock);
    return found;
}

/* A reference to the adapter's healthy replacement, or null. */
static ID3D12Device *take_replacement(const struct d3d12_device *given)
{
    ID3D12Device *found = NULL;

    lock_acquire(&lock);
    LIST_FOR_EACH(record, &devices, struct d3d12_device, node)
    {
        if (found || !record->is_replacement || !is_beside(record, given) ||
            device_is_removed(record->binding.device))
            continue;
        /* A count of one shows that another thread is destroying it, and will wait in forget. */
        if ((record->is_replacement = ID3D12Device_AddRef(record->iface) > 1))
            found = record->iface;
    }
    lock_release(&lock);
    return found;
}

/* vkd3d-proton's factories make devices that are not the adapter's one. */
static ID3D12Device *make_replacement(PFN_D3D12_GET_INTERFACE get_interface, IUnknown *adapter,
                                      D3D_FEATURE_LEVEL level)
{
    ID3D12DeviceFactory *factory;
    struct d3d12_device *record;
    ID3D12Device *device;
    HRESULT hr;

    if (get_interface(&CLSID_D3D12DeviceFactory, &IID_ID3D12DeviceFactory, (void **)&factory) !=
        S_OK)
        return NULL;
    ID3D12DeviceFactory_InitializeFromGlobalState(factory);
    hr = ID3D12DeviceFactory_CreateDevice(factory, adapter, level, &IID_ID3D12Device,
                                          (void **)&device);
    ID3D12DeviceFactory_Release(factory);
    if (hr != S_OK)
        return NULL;
    record = (struct d3d12_device *)binding_search((IUnknown *)device);
    if (!record || device_is_removed(record->binding.device))
    {
        ID3D12Device_Release(device);
        return NULL;
    }
    lock_acquire(&lock);
    record->is_replacement = true;
    lock_release(&lock);
    return device;
}

HRESULT d3d12_avoid_removed(PFN_D3D12_GET_INTERFACE get_interface, IUnknown *adapter,
                            D3D_FEATURE_LEVEL level, REFIID iid, void **out)
{
    /* Keeps two threads from making a replacement each. Whole creations run under it. */
    static struct lock making_lock;
    const struct d3d12_device *given = *out ? (struct d3d12_device *)binding_search(*out) : NULL;
    ID3D12Device *replacement;
    HRESULT hr;

    if (!given)
        return S_OK;
    hr = given->binding.device->reason;
    lock_acquire(&making_lock);
    if (!(replacement = take_replacement(given)) && FAILED(hr))
        replacement = make_replacement(get_interface, adapter, level);
    lock_release(&making_lock);

    if (FAILED(hr) && !replacement)
    {
        LOG_ONCE(LOG_WARN,
                 LEAKED "This backend cannot either, until the program has released every "
                        "object of the old one. vkd3d-proton 3.0 can.");
        return creator_undo(hr, out);
    }
    if (has_removed_neighbour(given))
        LOG_ONCE(LOG_WARN, LEAKED "The program gets one all the same.");
    if (!replacement)
        return S_OK;
    creator_undo(S_OK, out);
    hr = ID3D12Device_QueryInterface(replacement, iid, out);
    ID3D12Device_Release(replacement);
    return hr;
}
