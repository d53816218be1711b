/* The calls of a context that hand the GPU's results to the program. They ask about removal after
 * the backend's call, since a loss is what may have ended its wait. */
#include "com/results.h"
#include "d3d11/private.h"
#include "loader/modules.h"

static struct hook_set set;

#define REAL(iface) ORIGINALS(set, ID3D11DeviceContext, iface)

static bool is_removed(ID3D11DeviceContext *iface)
{
    return any_device_removed() &&
           device_is_removed(d3d11_child_device((ID3D11DeviceChild *)iface));
}

static bool is_read(D3D11_MAP type)
{
    return type == D3D11_MAP_READ || type == D3D11_MAP_READ_WRITE;
}

/* DXVK's IDXGISurface1::GetDC maps through this vtable too, and uses the result unchecked. */
static bool must_refuse(const ID3D11DeviceContext *iface, D3D11_MAP type, const void *caller)
{
    return is_read(type) && module_at(caller) != module_at(iface->lpVtbl);
}

/* Out of line, so that the common Map stays a few instructions. */
static __attribute__((noinline)) HRESULT
map_with_care(ID3D11DeviceContext *iface, ID3D11Resource *resource, UINT subresource,
              D3D11_MAP type, UINT flags, D3D11_MAPPED_SUBRESOURCE *mapped, const void *caller)
{
    const bool was_removed = is_removed(iface);
    HRESULT hr;

    if (!was_removed || !must_refuse(iface, type, caller))
    {
        /* No work is outstanding on a removed device, though the backend may need a moment to
         * hear of that. */
        if (was_removed)
            flags &= ~(UINT)D3D11_MAP_FLAG_DO_NOT_WAIT;
        hr = REAL(iface)->Map(iface, resource, subresource, type, flags, mapped);
        if (SUCCEEDED(hr) && is_read(type))
            results_are_lost(d3d11_child_device((ID3D11DeviceChild *)iface));
        if (!is_removed(iface) || !must_refuse(iface, type, caller))
            return hr;
        if (SUCCEEDED(hr))
            ID3D11DeviceContext_Unmap(iface, resource, subresource);
    }
    if (mapped)
        *mapped = (D3D11_MAPPED_SUBRESOURCE){0};
    return DXGI_ERROR_DEVICE_REMOVED;
}

static HRESULT STDMETHODCALLTYPE map(ID3D11DeviceContext *iface, ID3D11Resource *resource,
                                     UINT subresource, D3D11_MAP type, UINT flags,
                                     D3D11_MAPPED_SUBRESOURCE *mapped)
{
    if (type < D3D11_MAP_WRITE_DISCARD)
        return map_with_care(iface, resource, subresource, type, flags, mapped,
                             __builtin_return_address(0));
    return REAL(iface)->Map(iface, resource, subresource, type, flags, mapped);
}

static void answer_query(ID3D11Asynchronous *asynchronous, void *data, UINT size)
{
    D3D11_QUERY_DESC desc = {.Query = D3D11_QUERY_OCCLUSION};
    ID3D11Query *query;

    if (SUCCEEDED(
            ID3D11Asynchronous_QueryInterface(asynchronous, &IID_ID3D11Query, (void **)&query)))
    {
        ID3D11Query_GetDesc(query, &desc);
        ID3D11Query_Release(query);
    }
    results_answer_query(desc.Query, data, size);
}

static HRESULT STDMETHODCALLTYPE get_data(ID3D11DeviceContext *iface,
                                          ID3D11Asynchronous *asynchronous, void *data, UINT size,
                                          UINT flags)
{
    const HRESULT hr = REAL(iface)->GetData(iface, asynchronous, data, size, flags);

    if (hr == E_INVALIDARG || !is_removed(iface))
        return hr;
    if (data && asynchronous)
        answer_query(asynchronous, data, size);
    return S_OK;
}

/* The backend still finishes the list: the context would grow for ever otherwise. */
static HRESULT STDMETHODCALLTYPE finish_command_list(ID3D11DeviceContext *iface, BOOL restore,
                                                     ID3D11CommandList **list)
{
    const HRESULT hr = REAL(iface)->FinishCommandList(iface, restore, list);

    if (!is_removed(iface))
        return hr;
    return SUCCEEDED(hr) ? creator_undo(DXGI_ERROR_DEVICE_REMOVED, (void **)list)
                         : creator_refuse((void **)list);
}

static const struct hook hooks[] = {
    HOOK(ID3D11DeviceContext, ID3D11DeviceContext, Map, map),
    HOOK(ID3D11DeviceContext, ID3D11DeviceContext, GetData, get_data),
    HOOK(ID3D11DeviceContext, ID3D11DeviceContext, FinishCommandList, finish_command_list),
};
static struct hook_set set = HOOK_SET(hooks);

HRESULT d3d11_adopt_context(IUnknown *parent, IUnknown *context)
{
    return vtable_patch(&set, context);
}
