/* What main.c needs from a renderer. Nothing in this example is special to d3dloss or Wine: it is
 * how a program survives the loss of its GPU on Windows. */
#pragma once

#include <windows.h>

#include <directx/d3d12.h>

#include <d3d11_4.h>
#include <dxgi1_4.h>

#include <stdbool.h>

#define FRAMES_PER_REPORT 30

struct renderer
{
    /* Makes the device and all that hangs on it, and has "removed" set if it is lost. */
    HRESULT (*create)(IDXGIFactory2 *factory, IDXGIAdapter1 *adapter, HWND window, HANDLE removed);
    /* Releases everything, also after a failed create. */
    void (*destroy)(void);
    HRESULT (*draw)(const float colour[4]);
    HRESULT (*get_removed_reason)(void);
};

extern const struct renderer d3d11_renderer, d3d12_renderer;
extern const DXGI_SWAP_CHAIN_DESC1 swapchain_desc;
extern bool is_to_hang;

/* Prints a line that starts with the time, in seconds since 1970. */
void say(const char *what, const char *detail);

#define RELEASE(object)                        \
    do                                         \
    {                                          \
        if (object)                            \
            (object)->lpVtbl->Release(object); \
        (object) = NULL;                       \
    } while (0)
