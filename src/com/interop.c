#include "com/interop.h"

#include "com/backend.h"
#include "loader/vtable.h"
#include "vulkan/pairing.h"

/* No system header has these three. Only the methods that we use are spelt out. */
typedef struct IDXGIVkInteropDevice
{
    const struct IDXGIVkInteropDeviceVtbl *lpVtbl;
} IDXGIVkInteropDevice;

typedef struct IDXGIVkInteropDeviceVtbl
{
    any_function earlier[4];
    void(STDMETHODCALLTYPE *GetSubmissionQueue)(IDXGIVkInteropDevice *iface, VkQueue *queue,
                                                uint32_t *family);
    any_function between[4];
    void(STDMETHODCALLTYPE *GetSubmissionQueue1)(IDXGIVkInteropDevice *iface, VkQueue *queue,
                                                 uint32_t *index, uint32_t *family);
} IDXGIVkInteropDeviceVtbl;

typedef struct ID3D12DXVKInteropDevice
{
    const struct ID3D12DXVKInteropDeviceVtbl *lpVtbl;
} ID3D12DXVKInteropDevice;

typedef struct ID3D12DXVKInteropDeviceVtbl
{
    any_function earlier[7];
    HRESULT(STDMETHODCALLTYPE *GetVulkanHandles)
    (ID3D12DXVKInteropDevice *iface, VkInstance *instance, VkPhysicalDevice *physical,
     VkDevice *device);
    HRESULT(STDMETHODCALLTYPE *GetVulkanQueueInfo)
    (ID3D12DXVKInteropDevice *iface, ID3D12CommandQueue *d3d_queue, VkQueue *queue,
     uint32_t *family);
} ID3D12DXVKInteropDeviceVtbl;

typedef struct ID3D12DeviceExt1
{
    const struct ID3D12DeviceExt1Vtbl *lpVtbl;
} ID3D12DeviceExt1;

typedef struct ID3D12DeviceExt1Vtbl
{
    any_function earlier[11];
    HRESULT(STDMETHODCALLTYPE *GetVulkanQueueInfoEx)
    (ID3D12DeviceExt1 *iface, ID3D12CommandQueue *d3d_queue, VkQueue *queue, uint32_t *index,
     uint32_t *flags, uint32_t *family);
} ID3D12DeviceExt1Vtbl;

static struct hook_set dxvk_set, proton_set, extension_set;

static HRESULT share(HRESULT hr, const VkQueue *queue)
{
    if (SUCCEEDED(hr) && queue)
        pairing_share_queue(*queue);
    return hr;
}

static void STDMETHODCALLTYPE get_submission_queue(IDXGIVkInteropDevice *iface, VkQueue *queue,
                                                   uint32_t *family)
{
    ORIGINALS(dxvk_set, IDXGIVkInteropDevice, iface)->GetSubmissionQueue(iface, queue, family);
    share(S_OK, queue);
}

static void STDMETHODCALLTYPE get_submission_queue1(IDXGIVkInteropDevice *iface, VkQueue *queue,
                                                    uint32_t *index, uint32_t *family)
{
    ORIGINALS(dxvk_set, IDXGIVkInteropDevice, iface)
        ->GetSubmissionQueue1(iface, queue, index, family);
    share(S_OK, queue);
}

static HRESULT STDMETHODCALLTYPE get_queue_info(ID3D12DXVKInteropDevice *iface,
                                                ID3D12CommandQueue *d3d_queue, VkQueue *queue,
                                                uint32_t *family)
{
    return share(ORIGINALS(proton_set, ID3D12DXVKInteropDevice, iface)
                     ->GetVulkanQueueInfo(iface, d3d_queue, queue, family),
                 queue);
}

static HRESULT STDMETHODCALLTYPE get_queue_info_ex(ID3D12DeviceExt1 *iface,
                                                   ID3D12CommandQueue *d3d_queue, VkQueue *queue,
                                                   uint32_t *index, uint32_t *flags,
                                                   uint32_t *family)
{
    return share(ORIGINALS(extension_set, ID3D12DeviceExt1, iface)
                     ->GetVulkanQueueInfoEx(iface, d3d_queue, queue, index, flags, family),
                 queue);
}

static const struct hook dxvk_hooks[] = {
    HOOK(IDXGIVkInteropDevice, IDXGIVkInteropDevice, GetSubmissionQueue, get_submission_queue),
    HOOK(IDXGIVkInteropDevice, IDXGIVkInteropDevice1, GetSubmissionQueue1, get_submission_queue1),
};
static const struct hook proton_hooks[] = {
    HOOK(ID3D12DXVKInteropDevice, ID3D12DXVKInteropDevice, GetVulkanQueueInfo, get_queue_info),
};
static const struct hook extension_hooks[] = {
    HOOK(ID3D12DeviceExt1, ID3D12DeviceExt1, GetVulkanQueueInfoEx, get_queue_info_ex),
};
static struct hook_set dxvk_set = HOOK_SET(dxvk_hooks), proton_set = HOOK_SET(proton_hooks),
                       extension_set = HOOK_SET(extension_hooks);

HRESULT interop_watch_d3d11(ID3D11Device *device)
{
    return vtable_patch_interface(&dxvk_set, (IUnknown *)device, &IID_IDXGIVkInteropDevice);
}

HRESULT interop_watch_d3d12(ID3D12Device *device)
{
    const HRESULT hr =
        vtable_patch_interface(&proton_set, (IUnknown *)device, &IID_ID3D12DXVKInteropDevice);

    return FAILED(hr)
               ? hr
               : vtable_patch_interface(&extension_set, (IUnknown *)device, &IID_ID3D12DeviceExt1);
}

struct device *interop_find_d3d12(ID3D12Device *device)
{
    ID3D12DXVKInteropDevice *interop;
    VkPhysicalDevice physical;
    VkDevice handle = NULL;
    VkInstance instance;

    if (FAILED(
            ID3D12Device_QueryInterface(device, &IID_ID3D12DXVKInteropDevice, (void **)&interop)))
        return NULL;
    interop->lpVtbl->GetVulkanHandles(interop, &instance, &physical, &handle);
    IUnknown_Release((IUnknown *)interop);
    return pairing_find_device(handle);
}
