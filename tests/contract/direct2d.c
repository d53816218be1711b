/* Direct2D, on its own device and on the program's. */
#include "harness/rig.h"

#include <d2d1_1.h>

static struct rig rig = {.api = &rig_d3d11};
static ID2D1Factory1 *factory;
static HDC memory_dc;
static DWORD *memory_pixels;

static const D2D1_RENDER_TARGET_PROPERTIES properties = {
    .pixelFormat = {DXGI_FORMAT_B8G8R8A8_UNORM, D2D1_ALPHA_MODE_PREMULTIPLIED}};

static ID2D1RenderTarget *create_on_memory(void)
{
    const BITMAPINFO info = {.bmiHeader = {sizeof(info.bmiHeader), RIG_SIZE, RIG_SIZE, 1, 32}};
    ID2D1DCRenderTarget *target;

    memory_dc = CreateCompatibleDC(NULL);
    SelectObject(memory_dc,
                 CreateDIBSection(NULL, &info, DIB_RGB_COLORS, (void **)&memory_pixels, NULL, 0));
    assert_ok(
        factory->lpVtbl->Base.CreateDCRenderTarget((ID2D1Factory *)factory, &properties, &target));
    assert_ok(target->lpVtbl->BindDC(target, memory_dc, &(RECT){0, 0, RIG_SIZE, RIG_SIZE}));
    return (ID2D1RenderTarget *)target;
}

static ID2D1RenderTarget *create_on_window(void)
{
    D2D1_HWND_RENDER_TARGET_PROPERTIES window = {.pixelSize = {RIG_SIZE, RIG_SIZE}};
    ID2D1HwndRenderTarget *target;

    window.hwnd = rig.window = rig.window ? rig.window : create_window();
    assert_ok(factory->lpVtbl->Base.CreateHwndRenderTarget((ID2D1Factory *)factory, &properties,
                                                           &window, &target));
    return (ID2D1RenderTarget *)target;
}

static IDXGISurface *create_surface(void)
{
    static const D3D11_TEXTURE2D_DESC desc = {RIG_SIZE,
                                              RIG_SIZE,
                                              1,
                                              1,
                                              DXGI_FORMAT_B8G8R8A8_UNORM,
                                              {1, 0},
                                              D3D11_USAGE_DEFAULT,
                                              D3D11_BIND_RENDER_TARGET | D3D11_BIND_SHADER_RESOURCE,
                                              0,
                                              0};
    IUnknown *texture, *device;
    IDXGISurface *surface;

    if (setting_is("ON", "d3d10"))
    {
        assert_ok(EXPORT(LoadLibraryW(L"d3d10_1.dll"), D3D10CreateDevice1)(
            NULL, D3D10_DRIVER_TYPE_HARDWARE, NULL, D3D10_CREATE_DEVICE_BGRA_SUPPORT,
            D3D10_FEATURE_LEVEL_10_1, D3D10_1_SDK_VERSION, (ID3D10Device1 **)&device));
        assert_ok(ID3D10Device_CreateTexture2D((ID3D10Device *)device,
                                               (const D3D10_TEXTURE2D_DESC *)&desc, NULL,
                                               (ID3D10Texture2D **)&texture));
    }
    else
    {
        assert_ok(D3D11CreateDevice(NULL, D3D_DRIVER_TYPE_HARDWARE, NULL,
                                    D3D11_CREATE_DEVICE_BGRA_SUPPORT, NULL, 0, D3D11_SDK_VERSION,
                                    (ID3D11Device **)&device, NULL, NULL));
        assert_ok(ID3D11Device_CreateTexture2D((ID3D11Device *)device, &desc, NULL,
                                               (ID3D11Texture2D **)&texture));
    }
    assert_ok(QUERY(texture, IDXGISurface, &surface));
    rig.device = device;
    RELEASE(texture);
    RELEASE(device);
    return surface;
}

static ID2D1RenderTarget *create_on_surface(void)
{
    IDXGISurface *surface = create_surface();
    ID2D1RenderTarget *target;

    assert_ok(factory->lpVtbl->Base.CreateDxgiSurfaceRenderTarget((ID2D1Factory *)factory, surface,
                                                                  &properties, &target));
    RELEASE(surface);
    return target;
}

static ID2D1RenderTarget *create_target(void)
{
    if (setting_is("ON", "window"))
        return create_on_window();
    return setting_is("ON", "memory") ? create_on_memory() : create_on_surface();
}

static HRESULT draw(ID2D1RenderTarget *target, float blue)
{
    target->lpVtbl->BeginDraw(target);
    target->lpVtbl->Clear(target, &(D2D1_COLOR_F){0, 0, blue, 1});
    return target->lpVtbl->EndDraw(target, NULL, NULL);
}

/* The OpenGL renderer can only be forced, and only on the program's own device. */
static void lose_newest(void)
{
    rig_follow_newest_gpu(&rig);
    if (!rig.device)
        rig_need_gpu(&rig);
    rig_lose(&rig);
}

TEST(a_target_is_to_be_recreated_and_the_new_one_draws, " ON=window|memory|d3d10|d3d11")
{
    ID2D1RenderTarget *target;

    assert_ok(D2D1CreateFactory(D2D1_FACTORY_TYPE_SINGLE_THREADED, &IID_ID2D1Factory1, NULL,
                                (void **)&factory));
    for (int round = 0; round < 2; ++round)
    {
        target = create_target();
        assert_ok(draw(target, 1));
        if (memory_dc && !has_kernel())
            assert_int_equal(memory_pixels[0] & 0xffffff, 0xff);
        lose_newest();
        assert_soon((Sleep(10), draw(target, 0) != S_OK));
        assert_hr(draw(target, 0), D2DERR_RECREATE_TARGET);
        assert_hr(target->lpVtbl->Flush(target, NULL, NULL), D2DERR_RECREATE_TARGET);
        assert_int_equal(RELEASE(target), 0);
    }
}

TEST(a_target_on_another_device_draws_on, " ON=d3d11")
{
    ID2D1RenderTarget *healthy, *lost;

    assert_ok(D2D1CreateFactory(D2D1_FACTORY_TYPE_MULTI_THREADED, &IID_ID2D1Factory1, NULL,
                                (void **)&factory));
    healthy = create_on_window();
    lost = create_on_surface();
    lose_newest();
    assert_soon((Sleep(10), draw(lost, 0) == (HRESULT)D2DERR_RECREATE_TARGET));
    assert_ok(draw(healthy, 1));
    assert_ok(draw(create_on_memory(), 1));
}
