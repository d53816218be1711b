#include "dxgi/flush.h"

#include "com/backend.h"
#include "com/binding.h"

#include <string.h>

/* Only a thread of the backend's that is stuck in the driver takes this long. */
#define PATIENCE_MS 1000

/* wined3d's command queue has a fixed size, and DXVK's has not. */
static void flush_and_catch_up(ID3D11DeviceContext3 *context)
{
    HANDLE event = CreateEventW(NULL, FALSE, FALSE, NULL);

    ID3D11DeviceContext3_Flush1(context, D3D11_CONTEXT_TYPE_ALL, event);
    /* A handle that may yet be set must stay open. */
    if (event && WaitForSingleObject(event, PATIENCE_MS) == WAIT_OBJECT_0)
        CloseHandle(event);
}

enum flush flush_for(IUnknown *device_or_queue)
{
    const struct binding *binding = binding_search(device_or_queue);
    struct identity identity;

    if (!binding)
        return FLUSH_NONE;
    device_get_identity(binding->device, &identity);
    return strcmp(identity.backend, BACKEND_WINED3D) ? FLUSH_AND_WAIT : FLUSH_PLAIN;
}

void flush_instead_of_present(IDXGISwapChain *swapchain, enum flush flush)
{
    ID3D11DeviceContext3 *context3;
    ID3D11DeviceContext *context;
    ID3D11Device *device;

    if (flush == FLUSH_NONE ||
        FAILED(IDXGISwapChain_GetDevice(swapchain, &IID_ID3D11Device, (void **)&device)))
        return;
    ID3D11Device_GetImmediateContext(device, &context);
    if (flush == FLUSH_AND_WAIT && SUCCEEDED(ID3D11DeviceContext_QueryInterface(
                                       context, &IID_ID3D11DeviceContext3, (void **)&context3)))
    {
        flush_and_catch_up(context3);
        ID3D11DeviceContext3_Release(context3);
    }
    else
    {
        ID3D11DeviceContext_Flush(context);
    }
    ID3D11DeviceContext_Release(context);
    ID3D11Device_Release(device);
}
