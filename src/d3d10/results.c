#include "d3d10/results.h"

#include "com/binding.h"
#include "com/results.h"
#include "com/surface.h"

static struct hook_set buffer_set, texture1d_set, texture2d_set, texture3d_set, query_set;

static struct device *device_of(ID3D10DeviceChild *child)
{
    const struct binding *binding;
    ID3D10Device *device;

    ID3D10DeviceChild_GetDevice(child, &device);
    binding = binding_search((IUnknown *)device);
    ID3D10Device_Release(device);
    return binding_device(binding);
}

static bool is_read(D3D10_MAP type)
{
    return type == D3D10_MAP_READ || type == D3D10_MAP_READ_WRITE;
}

static HRESULT STDMETHODCALLTYPE map_buffer(ID3D10Buffer *iface, D3D10_MAP type, UINT flags,
                                            void **data)
{
    MAP_UNLESS_LOST(device_of((ID3D10DeviceChild *)iface), is_read(type), data,
                    ORIGINALS(buffer_set, ID3D10Buffer, iface)->Map(iface, type, flags, data),
                    ID3D10Buffer_Unmap(iface));
}

#define DEFINE_TEXTURE_MAP(name, interface_type, mapping)                                    \
    static HRESULT STDMETHODCALLTYPE map_##name(interface_type *iface, UINT subresource,     \
                                                D3D10_MAP type, UINT flags, mapping *mapped) \
    {                                                                                        \
        MAP_UNLESS_LOST(device_of((ID3D10DeviceChild *)iface), is_read(type), mapped,        \
                        ORIGINALS(name##_set, interface_type, iface)                         \
                            ->Map(iface, subresource, type, flags, mapped),                  \
                        interface_type##_Unmap(iface, subresource));                         \
    }
DEFINE_TEXTURE_MAP(texture1d, ID3D10Texture1D, void *)
DEFINE_TEXTURE_MAP(texture2d, ID3D10Texture2D, D3D10_MAPPED_TEXTURE2D)
DEFINE_TEXTURE_MAP(texture3d, ID3D10Texture3D, D3D10_MAPPED_TEXTURE3D)

static HRESULT STDMETHODCALLTYPE get_data(ID3D10Query *iface, void *data, UINT size, UINT flags)
{
    const HRESULT hr = ORIGINALS(query_set, ID3D10Query, iface)->GetData(iface, data, size, flags);
    D3D10_QUERY_DESC desc;

    if (hr == E_INVALIDARG || !any_device_removed() ||
        !device_is_removed(device_of((ID3D10DeviceChild *)iface)))
        return hr;
    ID3D10Query_GetDesc(iface, &desc);
    if (data)
        results_answer_query((D3D11_QUERY)desc.Query, data, size);
    return S_OK;
}

#define DEFINE_SET(name, type, method, function)                                    \
    static const struct hook name##_hooks[] = {HOOK(type, type, method, function)}; \
    static struct hook_set name##_set = HOOK_SET(name##_hooks);
DEFINE_SET(buffer, ID3D10Buffer, Map, map_buffer)
DEFINE_SET(texture1d, ID3D10Texture1D, Map, map_texture1d)
DEFINE_SET(texture2d, ID3D10Texture2D, Map, map_texture2d)
DEFINE_SET(texture3d, ID3D10Texture3D, Map, map_texture3d)
DEFINE_SET(query, ID3D10Query, GetData, get_data)

HRESULT d3d10_hook_results(ID3D10Device *device)
{
#define STAGING .Usage = D3D10_USAGE_STAGING, .CPUAccessFlags = D3D10_CPU_ACCESS_READ
#define TEXEL STAGING, .Width = 1, .MipLevels = 1, .Format = DXGI_FORMAT_R8G8B8A8_UNORM
    static const D3D10_BUFFER_DESC buffer = {STAGING, .ByteWidth = 16};
    static const D3D10_TEXTURE1D_DESC line = {TEXEL, .ArraySize = 1};
    static const D3D10_TEXTURE2D_DESC plane = {TEXEL, .Height = 1, .ArraySize = 1,
                                               .SampleDesc = {1}};
    static const D3D10_TEXTURE3D_DESC volume = {TEXEL, .Height = 1, .Depth = 1};
    static const D3D10_QUERY_DESC query = {.Query = D3D10_QUERY_EVENT};
    struct hook_set *const sets[] = {&buffer_set, &texture1d_set, &texture2d_set, &texture3d_set,
                                     &query_set};
    IUnknown *objects[ARRAY_SIZE(sets)] = {0};
    HRESULT hr = S_OK;

    ID3D10Device_CreateBuffer(device, &buffer, NULL, (ID3D10Buffer **)&objects[0]);
    ID3D10Device_CreateTexture1D(device, &line, NULL, (ID3D10Texture1D **)&objects[1]);
    ID3D10Device_CreateTexture2D(device, &plane, NULL, (ID3D10Texture2D **)&objects[2]);
    ID3D10Device_CreateTexture3D(device, &volume, NULL, (ID3D10Texture3D **)&objects[3]);
    ID3D10Device_CreateQuery(device, &query, (ID3D10Query **)&objects[4]);
    if (objects[2])
        hr = surface_hook(objects[2]);
    for (size_t i = 0; i < ARRAY_SIZE(sets); ++i)
    {
        if (!objects[i])
            continue;
        if (SUCCEEDED(hr))
            hr = vtable_patch(sets[i], objects[i]);
        IUnknown_Release(objects[i]);
    }
    return hr;
}
