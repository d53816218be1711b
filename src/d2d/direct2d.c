#include "d2d/direct2d.h"

#include "com/binding.h"
#include "com/parameters.h"
#include "loader/modules.h"

#include <d2d1_1.h>

/* No method of Wine's gives the Direct3D device of a factory or a render target. Each has its
 * pointer among this many words, and all of them are much larger. */
#define FACTORY_WORDS 4
#define TARGET_WORDS 12

static struct hook_set factory_set, target_set;

/* The words are only compared with the devices that we know. */
static IUnknown *_Atomic *find_removed_device(IUnknown *object, size_t word_count)
{
    IUnknown *_Atomic *words = (IUnknown * _Atomic *)object;

    for (size_t i = 0; i < word_count; ++i)
    {
        struct device *device = binding_device(binding_find(words[i]));

        if (!device)
            continue;
        /* Drawing alone may submit nothing, and so meet no loss. */
        device_poll(device);
        return device_is_removed(device) ? &words[i] : NULL;
    }
    return NULL;
}

#define DEFINE_FINISH(method)                                                                \
    static HRESULT STDMETHODCALLTYPE hook_##method(ID2D1RenderTarget *iface, D2D1_TAG *tag1, \
                                                   D2D1_TAG *tag2)                           \
    {                                                                                        \
        const HRESULT hr =                                                                   \
            ORIGINALS(target_set, ID2D1RenderTarget, iface)->method(iface, tag1, tag2);      \
        return find_removed_device((IUnknown *)iface, TARGET_WORDS)                          \
                   ? (HRESULT)D2DERR_RECREATE_TARGET                                         \
                   : hr;                                                                     \
    }
DEFINE_FINISH(EndDraw)
DEFINE_FINISH(Flush)

/* A factory keeps the device of its first render target. Without one it makes another. */
static void drop_removed_device(ID2D1Factory *factory)
{
    IUnknown *_Atomic *word = find_removed_device((IUnknown *)factory, FACTORY_WORDS);
    IUnknown *device = word ? atomic_exchange(word, NULL) : NULL;

    if (device)
        IUnknown_Release(device);
}

#define DEFINE_TARGET_CREATOR(method, ...)                                                         \
    static HRESULT STDMETHODCALLTYPE hook_##method(ID2D1Factory *iface, PARAMETERS(__VA_ARGS__))   \
    {                                                                                              \
        drop_removed_device(iface);                                                                \
        return ORIGINALS(factory_set, ID2D1Factory, iface)->method(iface, ARGUMENTS(__VA_ARGS__)); \
    }
#define PROPERTIES const D2D1_RENDER_TARGET_PROPERTIES *

/* clang-format off */
DEFINE_TARGET_CREATOR(CreateWicBitmapRenderTarget, IWICBitmap *, PROPERTIES, ID2D1RenderTarget **)
DEFINE_TARGET_CREATOR(CreateHwndRenderTarget, PROPERTIES,
                      const D2D1_HWND_RENDER_TARGET_PROPERTIES *, ID2D1HwndRenderTarget **)
DEFINE_TARGET_CREATOR(CreateDCRenderTarget, PROPERTIES, ID2D1DCRenderTarget **)
/* clang-format on */

#define ENTRY(type, method) HOOK(type, type, method, hook_##method)
static const struct hook factory_hooks[] = {
    ENTRY(ID2D1Factory, CreateWicBitmapRenderTarget),
    ENTRY(ID2D1Factory, CreateHwndRenderTarget),
    ENTRY(ID2D1Factory, CreateDCRenderTarget),
};
static const struct hook target_hooks[] = {
    ENTRY(ID2D1RenderTarget, Flush),
    ENTRY(ID2D1RenderTarget, EndDraw),
};
static struct hook_set factory_set = HOOK_SET(factory_hooks), target_set = HOOK_SET(target_hooks);

/* Every kind of render target passes its drawing on to a device context. */
static void hook_targets(ID2D1Factory1 *factory, IUnknown *d3d_device)
{
    ID2D1DeviceContext *context;
    ID2D1Device *device;
    IDXGIDevice *dxgi;

    if (FAILED(IUnknown_QueryInterface(d3d_device, &IID_IDXGIDevice, (void **)&dxgi)))
        return;
    if (SUCCEEDED(factory->lpVtbl->CreateDevice(factory, dxgi, &device)))
    {
        if (SUCCEEDED(device->lpVtbl->CreateDeviceContext(device, D2D1_DEVICE_CONTEXT_OPTIONS_NONE,
                                                          &context)))
        {
            vtable_patch(&target_set, context);
            IUnknown_Release((IUnknown *)context);
        }
        IUnknown_Release((IUnknown *)device);
    }
    IDXGIDevice_Release(dxgi);
}

HRESULT direct2d_notice(IUnknown *device, IUnknown *state)
{
    /* Our own render target brings us here too. */
    static atomic_flag is_busy = ATOMIC_FLAG_INIT;
    __typeof__(D2D1CreateFactory) *create_factory;
    ID2D1Factory1 *factory;
    HMODULE module;

    if (target_set.patched || !(module = GetModuleHandleW(L"d2d1.dll")) ||
        !module_is_builtin(module) || atomic_flag_test_and_set(&is_busy))
        return S_OK;
    create_factory =
        (__typeof__(create_factory))(any_function)GetProcAddress(module, "D2D1CreateFactory");
    if (SUCCEEDED(create_factory(D2D1_FACTORY_TYPE_SINGLE_THREADED, &IID_ID2D1Factory1, NULL,
                                 (void **)&factory)))
    {
        vtable_patch(&factory_set, factory);
        hook_targets(factory, device);
        IUnknown_Release((IUnknown *)factory);
    }
    atomic_flag_clear(&is_busy);
    return S_OK;
}
