/* An animated window that recovers from the loss of its GPU.
 *
 * Usage: recover d3d11|d3d12 [--once] [--hang]
 * With --once it ends a moment after its first recovery; otherwise when the window is closed. With
 * --hang, the Direct3D 12 renderer hangs the GPU once. */
#include <initguid.h>

#include "renderer.h"

#include <stdio.h>
#include <string.h>

bool is_to_hang;

const DXGI_SWAP_CHAIN_DESC1 swapchain_desc = {
    .Width = 320,
    .Height = 240,
    .Format = DXGI_FORMAT_R8G8B8A8_UNORM,
    .SampleDesc = {.Count = 1},
    .BufferUsage = DXGI_USAGE_RENDER_TARGET_OUTPUT,
    .BufferCount = 2,
    .SwapEffect = DXGI_SWAP_EFFECT_FLIP_DISCARD,
};

void say(const char *what, const char *detail)
{
    FILETIME time;

    GetSystemTimePreciseAsFileTime(&time);
    printf("%.4f %s%s\n",
           (time.dwHighDateTime * 4294967296.0 + time.dwLowDateTime) / 1e7 - 11644473600.0, what,
           detail);
    fflush(stdout);
}

static const char *name_of(HRESULT hr)
{
    switch (hr)
    {
    case S_OK:
        return "S_OK";
    case DXGI_ERROR_DEVICE_HUNG:
        return "DXGI_ERROR_DEVICE_HUNG";
    case DXGI_ERROR_DEVICE_REMOVED:
        return "DXGI_ERROR_DEVICE_REMOVED";
    case DXGI_ERROR_DEVICE_RESET:
        return "DXGI_ERROR_DEVICE_RESET";
    default:
        return "another error";
    }
}

/* The old adapter may be gone, so this takes a new factory and the first adapter that works. */
static bool create_device(const struct renderer *renderer, HWND window, HANDLE removed)
{
    IDXGIFactory2 *factory;
    IDXGIAdapter1 *adapter;
    HRESULT hr = E_FAIL;

    if (FAILED(CreateDXGIFactory1(&IID_IDXGIFactory2, (void **)&factory)))
        return false;
    for (UINT i = 0; FAILED(hr) && SUCCEEDED(IDXGIFactory2_EnumAdapters1(factory, i, &adapter));
         ++i)
    {
        DXGI_ADAPTER_DESC1 desc = {0};
        char name[32];

        if (FAILED(hr = renderer->create(factory, adapter, window, removed)))
            renderer->destroy();
        IDXGIAdapter1_GetDesc1(adapter, &desc);
        snprintf(name, sizeof(name), "%.*ls", (int)wcscspn(desc.Description, L"("),
                 desc.Description);
        say(FAILED(hr) ? "no device on " : "new device on ", name);
        RELEASE(adapter);
    }
    RELEASE(factory);
    return SUCCEEDED(hr);
}

/* Returns false once the window is closed. */
static bool pump_messages(HWND window)
{
    MSG message;

    while (PeekMessageW(&message, NULL, 0, 0, PM_REMOVE))
        DispatchMessageW(&message);
    return IsWindow(window);
}

/* Draws until the device is lost, the window is closed or "limit" frames are done; 0 is no limit.
 * Returns whether the device was lost. */
static bool run(const struct renderer *renderer, HWND window, HANDLE removed, unsigned int limit)
{
    for (unsigned int frame = 1; pump_messages(window) && (!limit || frame <= limit); ++frame)
    {
        const float phase = (float)(frame % 60) / 60;
        const HRESULT hr = renderer->draw((const float[]){phase, 0.3f, 1 - phase, 1});
        char count[16];

        /* A busy program often hears from its own call first. The event follows at once, and is all
         * that an idle one gets. Here the wait for it also paces the frames. */
        if (FAILED(hr))
            say("drawing fails with ", name_of(hr));
        if (WaitForSingleObject(removed, FAILED(hr) ? 1000 : 10) == WAIT_OBJECT_0)
        {
            say("the removal event is set", "");
            return true;
        }
        if (FAILED(hr))
            return true;
        snprintf(count, sizeof(count), "%u", frame);
        if (frame % FRAMES_PER_REPORT == 0)
            say("frames drawn: ", count);
    }
    return false;
}

int main(int argc, char **argv)
{
    const WNDCLASSW class = {.lpfnWndProc = DefWindowProcW, .lpszClassName = L"recover"};
    const bool once = argc > 2 && !strcmp(argv[2], "--once");
    HANDLE removed = CreateEventW(NULL, FALSE, FALSE, NULL);
    const struct renderer *renderer;
    bool is_lost = true;
    HWND window;

    is_to_hang = argc > 2 && !strcmp(argv[argc - 1], "--hang");
    if (argc != 2 + once + is_to_hang ||
        (strcmp(argv[1], "d3d11") != 0 && strcmp(argv[1], "d3d12") != 0))
    {
        fputs("Usage: recover d3d11|d3d12 [--once] [--hang]\n", stderr);
        return 2;
    }
    renderer = strcmp(argv[1], "d3d11") ? &d3d12_renderer : &d3d11_renderer;
    RegisterClassW(&class);
    window = CreateWindowW(class.lpszClassName, L"Recovering from a lost GPU",
                           WS_OVERLAPPEDWINDOW | WS_VISIBLE, CW_USEDEFAULT, CW_USEDEFAULT,
                           (int)swapchain_desc.Width, (int)swapchain_desc.Height, NULL, NULL, NULL,
                           NULL);

    for (unsigned int device = 0; is_lost; ++device)
    {
        if (!create_device(renderer, window, removed))
            return 1;
        if ((is_lost = run(renderer, window, removed, once && device ? FRAMES_PER_REPORT : 0)))
            say("GetDeviceRemovedReason: ", name_of(renderer->get_removed_reason()));
        /* Every reference must go before the next device comes: a window has one flip-model swap
         * chain, and an adapter one Direct3D 12 device. */
        renderer->destroy();
        ResetEvent(removed);
    }
    return 0;
}
