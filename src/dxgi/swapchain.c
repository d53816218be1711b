/* IDXGISwapChain, for either API. */
#include "dxgi/swapchain.h"

#include "base/settings.h"
#include "com/binding.h"
#include "dxgi/dxgi.h"
#include "dxgi/flush.h"
#include "dxgi/latency.h"
#include "dxgi/occlusion.h"
#include "loader/vtable.h"

#include <stdlib.h>

struct swapchain
{
    struct tag tag;
    struct device *device; /* null if we do not know it */
    enum flush flush;
    struct latency latency;
    /* For its parent, and for the factory that made it if that is another: with Direct3D 11, Wine
     * makes the device's factory the parent. */
    struct viewport viewports[2];
    /* Older DXVK calls its own Present1 from Present, and that is still one frame. */
    atomic_bool is_presenting;
};

static const GUID swapchain_kind = {
    0x6f1d3c52, 0x8a47, 0x4be0, {0x9c, 0x31, 0xd3, 0xd1, 0x05, 0x5e, 0x70, 0x02}};
static struct directory swapchains;
static struct hook_set set;

#define REAL(iface) ORIGINALS(set, IDXGISwapChain3, iface)

static struct swapchain *find(const IDXGISwapChain3 *iface)
{
    return directory_find(&swapchains, iface);
}

static bool is_removed(const struct swapchain *swapchain)
{
    return swapchain && device_is_removed(swapchain->device);
}

/* Not by GetFullscreenState, in which DXVK leaves full screen if the window is occluded. */
static void note_mode(IDXGISwapChain3 *iface, struct swapchain *swapchain)
{
    DXGI_SWAP_CHAIN_DESC desc;

    if (swapchain && SUCCEEDED(IDXGISwapChain3_GetDesc(iface, &desc)))
        swapchain->viewports[0].is_fullscreen = swapchain->viewports[1].is_fullscreen =
            !desc.Windowed;
}

/* Gives the result for a call that the backend has answered with "hr". */
static HRESULT check(const struct swapchain *swapchain, HRESULT hr, const char *call)
{
    if ((hr == DXGI_ERROR_DEVICE_REMOVED || hr == DXGI_ERROR_DEVICE_RESET) && swapchain &&
        swapchain->device)
        device_remove(swapchain->device, hr, CAUSE_BACKEND, call);
    return is_removed(swapchain) ? DXGI_ERROR_DEVICE_REMOVED : hr;
}

static HRESULT present_really(IDXGISwapChain3 *iface, bool is_present1, UINT interval, UINT flags,
                              const DXGI_PRESENT_PARAMETERS *parameters)
{
    return is_present1 ? REAL(iface)->Present1(iface, interval, flags, parameters)
                       : REAL(iface)->Present(iface, interval, flags);
}

static HRESULT present_frame(IDXGISwapChain3 *iface, bool is_present1, UINT interval, UINT flags,
                             const DXGI_PRESENT_PARAMETERS *parameters)
{
    struct swapchain *swapchain = find(iface);
    bool is_frame;
    HRESULT hr;

    if (!swapchain || atomic_exchange(&swapchain->is_presenting, true))
        return check(swapchain, present_really(iface, is_present1, interval, flags, parameters),
                     "Present");

    is_frame = swapchain->device && !(flags & DXGI_PRESENT_TEST);
    if (is_frame && settings.remove_after && swapchain->device->frames + 1 >= settings.remove_after)
        device_remove(swapchain->device, REASON_RESET, CAUSE_REMOVE_AFTER, NULL);
    if (is_removed(swapchain))
    {
        swapchain->device->refused_frames += is_frame;
        if (is_frame)
            flush_instead_of_present((IDXGISwapChain *)iface, swapchain->flush);
        latency_release(&swapchain->latency);
        hr = DXGI_ERROR_DEVICE_REMOVED;
    }
    else if (SUCCEEDED(hr = check(swapchain,
                                  present_really(iface, is_present1, interval, flags, parameters),
                                  "Present")))
    {
        if (is_frame)
            device_count_frame(swapchain->device);
        /* DXVK leaves full screen when it finds the window occluded. */
        if (hr == DXGI_STATUS_OCCLUDED)
            note_mode(iface, swapchain);
        for (size_t i = 0; i < ARRAY_SIZE(swapchain->viewports); ++i)
            viewport_note_present(&swapchain->viewports[i], hr == DXGI_STATUS_OCCLUDED);
    }
    swapchain->is_presenting = false;
    return hr;
}

static HRESULT STDMETHODCALLTYPE present(IDXGISwapChain3 *iface, UINT interval, UINT flags)
{
    return present_frame(iface, false, interval, flags, NULL);
}

static HRESULT STDMETHODCALLTYPE present1(IDXGISwapChain3 *iface, UINT interval, UINT flags,
                                          const DXGI_PRESENT_PARAMETERS *parameters)
{
    return present_frame(iface, true, interval, flags, parameters);
}

static HRESULT STDMETHODCALLTYPE resize_buffers(IDXGISwapChain3 *iface, UINT count, UINT width,
                                                UINT height, DXGI_FORMAT format, UINT flags)
{
    const struct swapchain *swapchain = find(iface);

    if (is_removed(swapchain))
        return DXGI_ERROR_DEVICE_REMOVED;
    return check(swapchain, REAL(iface)->ResizeBuffers(iface, count, width, height, format, flags),
                 "ResizeBuffers");
}

static HRESULT STDMETHODCALLTYPE resize_buffers1(IDXGISwapChain3 *iface, UINT count, UINT width,
                                                 UINT height, DXGI_FORMAT format, UINT flags,
                                                 const UINT *node_masks, IUnknown *const *queues)
{
    const struct swapchain *swapchain = find(iface);

    if (is_removed(swapchain))
        return DXGI_ERROR_DEVICE_REMOVED;
    return check(
        swapchain,
        REAL(iface)->ResizeBuffers1(iface, count, width, height, format, flags, node_masks, queues),
        "ResizeBuffers1");
}

static HRESULT STDMETHODCALLTYPE set_fullscreen_state(IDXGISwapChain3 *iface, BOOL is_fullscreen,
                                                      IDXGIOutput *output)
{
    const HRESULT hr = REAL(iface)->SetFullscreenState(iface, is_fullscreen, output);

    note_mode(iface, find(iface));
    return hr;
}

static HANDLE STDMETHODCALLTYPE get_latency_object(IDXGISwapChain3 *iface)
{
    HANDLE object = REAL(iface)->GetFrameLatencyWaitableObject(iface);
    struct swapchain *swapchain = find(iface);

    if (swapchain)
        latency_follow(&swapchain->latency, object);
    return object;
}

static const struct hook hooks[] = {
    HOOK(IDXGISwapChain3, IDXGISwapChain, Present, present),
    HOOK(IDXGISwapChain3, IDXGISwapChain, ResizeBuffers, resize_buffers),
    HOOK(IDXGISwapChain3, IDXGISwapChain, SetFullscreenState, set_fullscreen_state),
    HOOK(IDXGISwapChain3, IDXGISwapChain1, Present1, present1),
    HOOK(IDXGISwapChain3, IDXGISwapChain2, GetFrameLatencyWaitableObject, get_latency_object),
    HOOK(IDXGISwapChain3, IDXGISwapChain3, ResizeBuffers1, resize_buffers1),
};
static struct hook_set set = HOOK_SET(hooks);

struct device *swapchain_find_device(IUnknown *device_or_queue)
{
    struct binding *binding = device_or_queue ? binding_search(device_or_queue) : NULL;
    ID3D12CommandQueue *queue;
    IUnknown *device;

    if (binding || !device_or_queue ||
        FAILED(IUnknown_QueryInterface(device_or_queue, &IID_ID3D12CommandQueue, (void **)&queue)))
        return binding_device(binding);
    if (SUCCEEDED(ID3D12CommandQueue_GetDevice(queue, &IID_ID3D12Device, (void **)&device)))
    {
        binding = binding_search(device);
        IUnknown_Release(device);
    }
    ID3D12CommandQueue_Release(queue);
    return binding_device(binding);
}

static void destroy(struct tag *tag)
{
    struct swapchain *swapchain = CONTAINER_OF(tag, struct swapchain, tag);

    directory_remove(&swapchains, swapchain);
    for (size_t i = 0; i < ARRAY_SIZE(swapchain->viewports); ++i)
        viewport_cleanup(&swapchain->viewports[i]);
    if (swapchain->device)
    {
        device_remove_waitable(swapchain->device, &swapchain->latency.waitable);
        device_unref(swapchain->device);
    }
    latency_cleanup(&swapchain->latency);
    free(swapchain);
}

static bool init_viewports(struct swapchain *swapchain, IDXGISwapChain3 *iface, IUnknown *maker)
{
    DXGI_SWAP_CHAIN_DESC desc;
    IUnknown *parent;
    bool is_done;

    if (FAILED(IDXGISwapChain3_GetDesc(iface, &desc)) || !desc.OutputWindow ||
        FAILED(IDXGISwapChain3_GetParent(iface, &IID_IDXGIFactory, (void **)&parent)))
        return true;
    is_done = viewport_init(&swapchain->viewports[0], parent, desc.OutputWindow) &&
              (!maker || maker == parent ||
               viewport_init(&swapchain->viewports[1], maker, desc.OutputWindow));
    IUnknown_Release(parent);
    return is_done;
}

static HRESULT create(IDXGISwapChain3 *iface, IUnknown *factory)
{
    struct swapchain *swapchain = calloc(1, sizeof(*swapchain));
    HRESULT hr = E_OUTOFMEMORY;

    if (!swapchain)
        return hr;
    tag_init(&swapchain->tag, destroy);
    latency_init(&swapchain->latency);
    note_mode(iface, swapchain);
    if (init_viewports(swapchain, iface, factory) && directory_add(&swapchains, iface, swapchain))
        hr = tag_attach(&swapchain->tag, &swapchain_kind, (IUnknown *)iface);
    tag_unref(&swapchain->tag);
    return hr;
}

HRESULT dxgi_adopt_swapchain(IUnknown *factory, IUnknown *device, IUnknown *object)
{
    IDXGISwapChain3 *iface = (IDXGISwapChain3 *)object;
    struct device *fate = swapchain_find_device(device);
    struct swapchain *swapchain;
    HRESULT hr;

    /* A proxy's wrapper of one that is hooked. */
    if (!find(iface) && tag_find(&swapchain_kind, object))
        return S_OK;
    if (FAILED(hr = vtable_patch(&set, iface)) ||
        (!find(iface) && FAILED(hr = create(iface, factory))))
        return hr;
    if (fate && (swapchain = find(iface)) && !swapchain->device)
    {
        swapchain->flush = flush_for(device);
        swapchain->device = device_ref(fate);
        device_add_waitable(fate, &swapchain->latency.waitable);
    }
    return S_OK;
}
