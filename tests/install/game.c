/* A game that knows nothing of d3dloss. It draws a frame and says what it has loaded. With the
 * argument "recover" it then waits for its device's removal, and draws again with a new one. */
#define COBJMACROS
#include <initguid.h>

#include <d3d11_4.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define PATIENCE_MS 60000

struct renderer
{
    ID3D11Device *device;
    ID3D11DeviceContext *context;
    IDXGISwapChain *swapchain;
};

static void check(HRESULT hr, const char *what)
{
    if (SUCCEEDED(hr))
        return;
    printf("FAILED %s 0x%08lx\n", what, (unsigned long)hr);
    exit(EXIT_FAILURE);
}

static struct renderer create(HWND window)
{
    DXGI_SWAP_CHAIN_DESC desc = {
        .BufferDesc = {.Width = 64, .Height = 64, .Format = DXGI_FORMAT_R8G8B8A8_UNORM},
        .SampleDesc = {.Count = 1},
        .BufferUsage = DXGI_USAGE_RENDER_TARGET_OUTPUT,
        .BufferCount = 1,
        .OutputWindow = window,
        .Windowed = TRUE,
    };
    struct renderer renderer;
    IDXGIFactory1 *factory;

    check(CreateDXGIFactory1(&IID_IDXGIFactory1, (void **)&factory), "factory");
    check(D3D11CreateDevice(NULL, D3D_DRIVER_TYPE_HARDWARE, NULL, 0, NULL, 0, D3D11_SDK_VERSION,
                            &renderer.device, NULL, &renderer.context),
          "device");
    check(IDXGIFactory1_CreateSwapChain(factory, (IUnknown *)renderer.device, &desc,
                                        &renderer.swapchain),
          "swap chain");
    IDXGIFactory1_Release(factory);
    return renderer;
}

static void destroy(const struct renderer *renderer)
{
    IDXGISwapChain_Release(renderer->swapchain);
    ID3D11DeviceContext_Release(renderer->context);
    ID3D11Device_Release(renderer->device);
}

static ID3D11Resource *copy_of(const struct renderer *renderer, ID3D11Resource *source,
                               D3D11_USAGE usage)
{
    ID3D11Texture2D *copy;
    D3D11_TEXTURE2D_DESC desc;

    ID3D11Texture2D_GetDesc((ID3D11Texture2D *)source, &desc);
    desc.Usage = usage;
    desc.BindFlags = usage == D3D11_USAGE_STAGING ? 0 : D3D11_BIND_RENDER_TARGET;
    desc.CPUAccessFlags = usage == D3D11_USAGE_STAGING ? D3D11_CPU_ACCESS_READ : 0;
    check(ID3D11Device_CreateTexture2D(renderer->device, &desc, NULL, &copy), "texture");
    ID3D11DeviceContext_CopyResource(renderer->context, (ID3D11Resource *)copy, source);
    ID3D11Resource_Release(source);
    return (ID3D11Resource *)copy;
}

static void draw(const struct renderer *renderer)
{
    const float green[4] = {0, 1, 0, 1};
    D3D11_MAPPED_SUBRESOURCE mapped;
    ID3D11RenderTargetView *view;
    ID3D11Resource *image;

    check(IDXGISwapChain_GetBuffer(renderer->swapchain, 0, &IID_ID3D11Texture2D, (void **)&image),
          "back buffer");
    check(ID3D11Device_CreateRenderTargetView(renderer->device, image, NULL, &view), "view");
    ID3D11DeviceContext_ClearRenderTargetView(renderer->context, view, green);
    ID3D11RenderTargetView_Release(view);
    /* Wine 10's Vulkan renderer misreads a cleared target that is copied only once. */
    image = copy_of(renderer, copy_of(renderer, image, D3D11_USAGE_DEFAULT), D3D11_USAGE_STAGING);
    check(ID3D11DeviceContext_Map(renderer->context, image, 0, D3D11_MAP_READ, 0, &mapped), "map");
    check(*(const DWORD *)mapped.pData == 0xff00ff00 ? S_OK : E_FAIL, "colour");
    ID3D11DeviceContext_Unmap(renderer->context, image, 0);
    ID3D11Resource_Release(image);
    check(IDXGISwapChain_Present(renderer->swapchain, 0, 0), "present");
}

static void await_removal(const struct renderer *renderer)
{
    HANDLE event = CreateEventA(NULL, FALSE, FALSE, NULL);
    ID3D11Device4 *device4;
    DWORD cookie;

    check(ID3D11Device_QueryInterface(renderer->device, &IID_ID3D11Device4, (void **)&device4),
          "ID3D11Device4");
    check(ID3D11Device4_RegisterDeviceRemovedEvent(device4, event, &cookie), "registration");
    printf("WAITING %lu.\n", GetCurrentProcessId());
    check(WaitForSingleObject(event, PATIENCE_MS) == WAIT_OBJECT_0 ? S_OK : E_FAIL, "wait");
    printf("REMOVED 0x%08lx\n", (unsigned long)ID3D11Device4_GetDeviceRemovedReason(device4));
    ID3D11Device4_UnregisterDeviceRemoved(device4, cookie);
    ID3D11Device4_Release(device4);
    CloseHandle(event);
}

int main(int argc, char **argv)
{
    HWND window = CreateWindowA("static", "game", WS_OVERLAPPEDWINDOW, 0, 0, 160, 120, NULL, NULL,
                                NULL, NULL);
    struct renderer renderer;

    setvbuf(stdout, NULL, _IONBF, 0);
    printf("MAIN\n");
    renderer = create(window);
    draw(&renderer);
    printf("DREW %s d3dloss on %s\n", GetModuleHandleA("d3dloss.dll") ? "with" : "without",
           GetModuleHandleA("wined3d.dll") ? "wined3d" : "DXVK");
    if (argc > 1 && !strcmp(argv[1], "recover"))
    {
        await_removal(&renderer);
        destroy(&renderer);
        renderer = create(window);
        draw(&renderer);
        printf("RECOVERED\n");
    }
    destroy(&renderer);
    return EXIT_SUCCESS;
}
