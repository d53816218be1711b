#include "com/tag.h"

#include "base/macros.h"

static struct tag *impl_from_IUnknown(IUnknown *iface)
{
    return CONTAINER_OF(iface, struct tag, IUnknown_iface);
}

static ULONG STDMETHODCALLTYPE add_ref(IUnknown *iface)
{
    return ++impl_from_IUnknown(iface)->references;
}

static ULONG STDMETHODCALLTYPE release(IUnknown *iface)
{
    struct tag *tag = impl_from_IUnknown(iface);
    const ULONG count = --tag->references;

    if (!count)
        tag->destroy(tag);
    return count;
}

static HRESULT STDMETHODCALLTYPE query_interface(IUnknown *iface, REFIID iid, void **out)
{
    *out = IsEqualIID(iid, &IID_IUnknown) ? iface : NULL;
    if (!*out)
        return E_NOINTERFACE;
    add_ref(iface);
    return S_OK;
}

static const IUnknownVtbl tag_vtable = {query_interface, add_ref, release};

void tag_init(struct tag *tag, void (*destroy)(struct tag *tag))
{
    *tag = (struct tag){.IUnknown_iface = {&tag_vtable}, .references = 1, .destroy = destroy};
}

void tag_unref(struct tag *tag)
{
    release(&tag->IUnknown_iface);
}

HRESULT tag_attach(struct tag *tag, const GUID *kind, IUnknown *object)
{
    ID3D12Object *d3d12;
    IDXGIObject *dxgi;
    HRESULT hr;

    if (SUCCEEDED(IUnknown_QueryInterface(object, &IID_IDXGIObject, (void **)&dxgi)))
    {
        hr = IDXGIObject_SetPrivateDataInterface(dxgi, kind, &tag->IUnknown_iface);
        IDXGIObject_Release(dxgi);
    }
    else if (SUCCEEDED(hr = IUnknown_QueryInterface(object, &IID_ID3D12Object, (void **)&d3d12)))
    {
        hr = ID3D12Object_SetPrivateDataInterface(d3d12, kind, &tag->IUnknown_iface);
        ID3D12Object_Release(d3d12);
    }
    return hr;
}

struct tag *tag_find(const GUID *kind, IUnknown *object)
{
    IUnknown *data = NULL;
    UINT size = sizeof(IUnknown *);
    ID3D12Object *d3d12;
    IDXGIObject *dxgi;
    HRESULT hr;

    if (SUCCEEDED(IUnknown_QueryInterface(object, &IID_IDXGIObject, (void **)&dxgi)))
    {
        hr = IDXGIObject_GetPrivateData(dxgi, kind, &size, &data);
        IDXGIObject_Release(dxgi);
    }
    else if (SUCCEEDED(hr = IUnknown_QueryInterface(object, &IID_ID3D12Object, (void **)&d3d12)))
    {
        hr = ID3D12Object_GetPrivateData(d3d12, kind, &size, &data);
        ID3D12Object_Release(d3d12);
    }
    if (FAILED(hr) || !data)
        return NULL;
    IUnknown_Release(data);
    return impl_from_IUnknown(data);
}
