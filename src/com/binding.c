#include "com/binding.h"

#include "base/log.h"
#include "base/path.h"
#include "com/backend.h"
#include "com/dumps.h"
#include "control/server.h"
#include "loader/modules.h"
#include "loader/query.h"

#include <stdlib.h>
#include <string.h>

static const GUID binding_kind = {
    0x6f1d3c52, 0x8a47, 0x4be0, {0x9c, 0x31, 0xd3, 0xd1, 0x05, 0x5e, 0x70, 0x01}};

struct directory bindings;

struct binding *binding_search(IUnknown *object)
{
    struct binding *binding = binding_find(object);
    struct tag *tag;

    if (!binding)
        binding = binding_find(peek_interface(object, &IID_IUnknown));
    if (!binding && (tag = tag_find(&binding_kind, object)))
        binding = CONTAINER_OF(tag, struct binding, tag);
    return binding;
}

struct device *d3d11_child_device(ID3D11DeviceChild *child)
{
    const struct binding *binding;
    ID3D11Device *device;

    ID3D11DeviceChild_GetDevice(child, &device);
    binding = binding_find(device);
    ID3D11Device_Release(device);
    return binding_device(binding);
}

bool d3d12_child_is_removed(ID3D12DeviceChild *child)
{
    IUnknown *device;
    bool is_removed;

    if (!any_device_removed() ||
        FAILED(ID3D12DeviceChild_GetDevice(child, &IID_ID3D12Device, (void **)&device)))
        return false;
    is_removed = device_is_removed(binding_device(binding_search(device)));
    IUnknown_Release(device);
    return is_removed;
}

static void check_hooks(struct waitable *waitable)
{
    struct binding *binding = CONTAINER_OF(waitable, struct binding, hook_check);

    if (!binding->has_checked_hooks && vtable_repair())
        LOG_ONCE(LOG_WARN, "Another tool had taken hooks of d3dloss out, so objects that were made "
                           "meanwhile may not report this removal.");
    binding->has_checked_hooks = true;
}

static void destroy(struct tag *tag)
{
    struct binding *binding = CONTAINER_OF(tag, struct binding, tag);

    if (binding->on_destroy)
        binding->on_destroy(binding);
    directory_remove(&bindings, binding);
    device_remove_waitable(binding->device, &binding->hook_check);
    device_remove_client(binding->device, &binding->client);
    fences_cleanup(&binding->fences);
    device_unref(binding->device);
    free(binding);
}

HRESULT binding_attach(struct binding *binding, struct device *device,
                       const struct fence_methods *fence_methods, IUnknown *object,
                       const void *alias)
{
    HRESULT hr = E_OUTOFMEMORY;

    tag_init(&binding->tag, destroy);
    binding->device = device_ref(device);
    fences_init(&binding->fences, device, fence_methods);
    binding->hook_check.release = check_hooks;
    device_add_waitable(device, &binding->hook_check);
    device_add_client(device, &binding->client);
    vtable_repair();
    if (directory_add(&bindings, object, binding) &&
        (!alias || directory_add(&bindings, alias, binding)))
        hr = tag_attach(&binding->tag, &binding_kind, object);
    tag_unref(&binding->tag);
    if (SUCCEEDED(hr))
        control_start();
    return hr;
}

static struct device *create_unwatched(const char *api, const char *backend, IDXGIAdapter *adapter)
{
    struct identity identity = {.api = api, .backend = backend};
    DXGI_ADAPTER_DESC desc;

    if (adapter && SUCCEEDED(IDXGIAdapter_GetDesc(adapter, &desc)))
    {
        utf8_from_wide(identity.adapter, sizeof(identity.adapter), desc.Description);
        identity.vendor_id = desc.VendorId;
        identity.device_id = desc.DeviceId;
    }
    if (modules_found_vulkan())
        LOG_ONCE(LOG_WARN,
                 "The program had started Vulkan before it loaded d3dloss, so a real GPU reset of "
                 "its %s device cannot be seen; forced removal works. A prefix-wide install loads "
                 "in time.",
                 api);
    else if (!strcmp(backend, BACKEND_WINED3D))
        LOG_ONCE(
            LOG_WARN,
            "wined3d made no Vulkan device, so a real GPU reset cannot be seen; forced removal "
            "works. WINE_D3D_CONFIG=renderer=vulkan selects its Vulkan renderer over OpenGL.");
    else
        LOG_ONCE(LOG_WARN,
                 "The Vulkan tap did not see %s make its %s device, so a real GPU reset cannot be "
                 "seen; forced removal works.",
                 backend, api);
    return device_create(&identity);
}

struct device *binding_make_device(struct device *paired, const char *api, const char *backend,
                                   IDXGIAdapter *adapter)
{
    struct identity identity;

    if (!paired)
        return create_unwatched(api, backend, adapter);
    device_get_identity(paired, &identity);
    identity.backend = backend;
    device_set_identity(paired, &identity);
    dumps_warn(backend);
    log_line(LOG_INFO, "Watching a %s device of %s on %s.", api, backend, identity.adapter);
    return device_ref(paired);
}

HRESULT binding_add_fence(IUnknown *parent, IUnknown *fence, const IID *iid, struct hook_set *hooks)
{
    struct binding *binding = binding_find(parent);
    IUnknown *iface = fence;
    HRESULT hr;

    if (!binding)
        return S_OK;
    if (!vtable_is_patched(hooks, fence))
    {
        if (!(iface = peek_interface(fence, iid)))
            return S_OK;
        if (FAILED(hr = vtable_patch(hooks, iface)))
            return hr;
    }
    return fences_add(&binding->fences, (struct fence_object *)iface) ? S_OK : E_OUTOFMEMORY;
}

HRESULT binding_merge_reason(const struct binding *binding, HRESULT reason, const char *call)
{
    if (!binding)
        return reason;
    if (FAILED(reason))
        device_remove(binding->device, reason, CAUSE_BACKEND, call);
    else
        device_poll(binding->device);
    return binding->device->reason;
}

HRESULT binding_register_event(struct binding *binding, HANDLE event, DWORD *cookie)
{
    if (!cookie)
        return DXGI_ERROR_INVALID_CALL;
    return hresult_from_status(
        device_listen(binding->device, &binding->client, (uintptr_t)event, (uint32_t *)cookie));
}

HRESULT hresult_from_status(enum status status)
{
    if (status == STATUS_DONE)
        return S_OK;
    return status == STATUS_REFUSED ? DXGI_ERROR_INVALID_CALL : E_OUTOFMEMORY;
}
