/* What the calls that hand the GPU's results to the program have in common. */
#pragma once

#include "com/direct3d.h"
#include "core/device.h"

#include <string.h>

/* Ask after the backend's call, since a loss is what may have ended its wait. The device may be
 * null. */
bool results_are_lost(struct device *device);
/* The data of a removed device's query. Direct3D 10 has the same numbers for its types. */
void results_answer_query(D3D11_QUERY type, void *data, UINT size);

/* The body of a hook for a Map. "call" and "undo" are the backend's Map and Unmap. */
#define MAP_UNLESS_LOST(owner, is_read, output, call, undo)                           \
    struct device *fate = (is_read) ? (owner) : NULL;                                 \
    HRESULT hr;                                                                       \
    if (!device_is_removed(fate))                                                     \
    {                                                                                 \
        if (FAILED(hr = (call)) ? !device_is_removed(fate) : !results_are_lost(fate)) \
            return hr;                                                                \
        if (SUCCEEDED(hr))                                                            \
            undo;                                                                     \
    }                                                                                 \
    if (output)                                                                       \
        memset(output, 0, sizeof(*(output)));                                         \
    return DXGI_ERROR_DEVICE_REMOVED
