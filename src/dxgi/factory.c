/* IDXGIFactory: swap chains, and registrations for occlusion. */
#include "dxgi/dxgi.h"

#include "base/log.h"
#include "com/binding.h"
#include "com/creator.h"
#include "dxgi/adapters.h"
#include "dxgi/occlusion.h"
#include "dxgi/swapchain.h"
#include "vulkan/pairing.h"

static struct hook_set set;

static HRESULT finish_swapchain(HRESULT hr, IDXGIFactory2 *iface, IUnknown *device, void **out)
{
    HRESULT adopted;

    if (FAILED(hr))
        return device_is_removed(swapchain_find_device(device)) ? creator_refuse(out) : hr;
    /* While a device is being made, its swap chain comes first. */
    if (!pairing_current() && !swapchain_find_device(device))
        LOG_ONCE(LOG_WARN,
                 "The program draws with a device that it did not get through d3dloss, as from a "
                 "DLL loaded by its path. That device will not report a removal.");
    adopted = out && *out ? dxgi_adopt_swapchain((IUnknown *)iface, device, *out) : S_OK;
    return FAILED(adopted) ? creator_undo(adopted, out) : hr;
}

/* "parent" names the first parameter. */
#define DEFINE_SWAPCHAIN_CREATOR(method, parent, ...)                                   \
    static HRESULT STDMETHODCALLTYPE hook_##method(IDXGIFactory2 *iface,                \
                                                   PARAMETERS(IUnknown *, __VA_ARGS__)) \
    {                                                                                   \
        HRESULT hr;                                                                     \
        if (device_is_removed(swapchain_find_device(parent)))                           \
            return creator_refuse((void **)a1);                                         \
        hr = ORIGINALS(set, IDXGIFactory2, iface)                                       \
                 ->method(iface, ARGUMENTS(IUnknown *, __VA_ARGS__));                   \
        return finish_swapchain(hr, iface, parent, (void **)a1);                        \
    }

/* clang-format off */
DEFINE_SWAPCHAIN_CREATOR(CreateSwapChain, a3, DXGI_SWAP_CHAIN_DESC *, IDXGISwapChain **)
DEFINE_SWAPCHAIN_CREATOR(CreateSwapChainForHwnd, a6, HWND, const DXGI_SWAP_CHAIN_DESC1 *,
                         const DXGI_SWAP_CHAIN_FULLSCREEN_DESC *, IDXGIOutput *, IDXGISwapChain1 **)
DEFINE_SWAPCHAIN_CREATOR(CreateSwapChainForCoreWindow, a5, IUnknown *,
                         const DXGI_SWAP_CHAIN_DESC1 *, IDXGIOutput *, IDXGISwapChain1 **)
DEFINE_SWAPCHAIN_CREATOR(CreateSwapChainForComposition, a4, const DXGI_SWAP_CHAIN_DESC1 *,
                         IDXGIOutput *, IDXGISwapChain1 **)
/* clang-format on */

static HRESULT listen_for_occlusion(IDXGIFactory2 *iface, const struct target *target,
                                    DWORD *cookie)
{
    if (!cookie)
        return DXGI_ERROR_INVALID_CALL;
    return hresult_from_status(occlusion_listen((IUnknown *)iface, target, (uint32_t *)cookie));
}

static HRESULT STDMETHODCALLTYPE register_event(IDXGIFactory2 *iface, HANDLE event, DWORD *cookie)
{
    return listen_for_occlusion(iface, &(struct target){.event = (uintptr_t)event}, cookie);
}

static HRESULT STDMETHODCALLTYPE register_window(IDXGIFactory2 *iface, HWND window, UINT message,
                                                 DWORD *cookie)
{
    return listen_for_occlusion(
        iface, &(struct target){.window = (uintptr_t)window, .message = message}, cookie);
}

static void STDMETHODCALLTYPE unregister(IDXGIFactory2 *iface, DWORD cookie)
{
    occlusion_unlisten((IUnknown *)iface, cookie);
}

static const struct hook hooks[] = {
    HOOK(IDXGIFactory2, IDXGIFactory, CreateSwapChain, hook_CreateSwapChain),
    HOOK(IDXGIFactory2, IDXGIFactory2, CreateSwapChainForHwnd, hook_CreateSwapChainForHwnd),
    HOOK(IDXGIFactory2, IDXGIFactory2, CreateSwapChainForCoreWindow,
         hook_CreateSwapChainForCoreWindow),
    HOOK(IDXGIFactory2, IDXGIFactory2, CreateSwapChainForComposition,
         hook_CreateSwapChainForComposition),
    HOOK(IDXGIFactory2, IDXGIFactory2, RegisterOcclusionStatusEvent, register_event),
    HOOK(IDXGIFactory2, IDXGIFactory2, RegisterOcclusionStatusWindow, register_window),
    HOOK(IDXGIFactory2, IDXGIFactory2, UnregisterOcclusionStatus, unregister),
};
static struct hook_set set = HOOK_SET(hooks);

HRESULT dxgi_adopt_factory(IUnknown *parent, IUnknown *factory)
{
    const HRESULT hr = vtable_patch_interface(&set, factory, &IID_IDXGIFactory);

    return FAILED(hr) ? hr : adapters_adopt_factory(factory);
}

bool dxgi_has_seen_factory(void)
{
    return set.patched;
}
