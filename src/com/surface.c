#include "com/surface.h"

#include "com/binding.h"
#include "com/results.h"

static struct hook_set set;

static struct device *device_of(IDXGISurface *iface)
{
    const struct binding *binding;
    IDXGIDevice *device;

    if (FAILED(IDXGISurface_GetDevice(iface, &IID_IDXGIDevice, (void **)&device)))
        return NULL;
    binding = binding_find(device);
    IDXGIDevice_Release(device);
    return binding_device(binding);
}

static HRESULT STDMETHODCALLTYPE map(IDXGISurface *iface, DXGI_MAPPED_RECT *mapped, UINT flags)
{
    MAP_UNLESS_LOST(device_of(iface), flags & DXGI_MAP_READ, mapped,
                    ORIGINALS(set, IDXGISurface, iface)->Map(iface, mapped, flags),
                    IDXGISurface_Unmap(iface));
}

static const struct hook hooks[] = {
    HOOK(IDXGISurface, IDXGISurface, Map, map),
};
static struct hook_set set = HOOK_SET(hooks);

bool surface_is_hooked(void)
{
    return set.patched;
}

HRESULT surface_hook(IUnknown *texture)
{
    return vtable_patch_interface(&set, texture, &IID_IDXGISurface);
}
