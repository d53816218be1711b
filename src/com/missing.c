#include "com/missing.h"

#include "com/backend.h"
#include "loader/query.h"
#include "vulkan/data/instance.h"

/* IDXGIVkInteropAdapter. */
struct dxvk_adapter
{
    const struct
    {
        IUnknownVtbl unknown;
        void(STDMETHODCALLTYPE *GetVulkanHandles)(struct dxvk_adapter *iface, VkInstance *instance,
                                                  VkPhysicalDevice *physical);
    } * methods;
};

struct wine_adapter_info
{
    uint8_t driver_uuid[VK_UUID_SIZE], device_uuid[VK_UUID_SIZE];
    DWORD vendor_id, device_id;
    LUID luid;
};

/* IWineDXGIAdapter. */
struct wine_adapter
{
    const struct
    {
        IDXGIAdapter4Vtbl adapter;
        HRESULT(STDMETHODCALLTYPE *get_info)
        (struct wine_adapter *iface, struct wine_adapter_info *info);
    } * methods;
};

/* False for another backend's. */
static bool find_dxvks_stay(IUnknown *adapter, struct stay *stay)
{
    struct dxvk_adapter *dxvk =
        (struct dxvk_adapter *)peek_interface(adapter, &IID_IDXGIVkInteropAdapter);
    VkPhysicalDevice physical;
    VkInstance instance;

    if (!dxvk)
        return false;
    dxvk->methods->GetVulkanHandles(dxvk, &instance, &physical);
    *stay = instance_stay_of(instance_find(instance), physical);
    return true;
}

bool missing_since(IUnknown *adapter, uint32_t changes)
{
    struct stay stay;

    return find_dxvks_stay(adapter, &stay) && stay_end(&stay) && stay_end(&stay) <= changes;
}

/* Both Direct3D 12 backends would take another card without a word. */
bool missing_now(IUnknown *adapter)
{
    struct wine_adapter_info info;
    struct wine_adapter *wine;
    struct stay stay;

    if (!adapter || !cards_look())
        return false;
    if (find_dxvks_stay(adapter, &stay))
        return stay_end(&stay);
    wine = (struct wine_adapter *)peek_interface(adapter, &IID_IWineDXGIAdapter);
    return wine && SUCCEEDED(wine->methods->get_info(wine, &info)) &&
           cards_is_away(info.device_uuid);
}
