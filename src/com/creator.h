/* Hooks for the methods that create an object and return it through their last parameter. They
 * differ only in signature, so each interface lists them in a table:
 *
 *   X(the interface that brought the method, the method, what adopts its result, its types...) */
#pragma once

#include "com/direct3d.h"
#include "com/parameters.h"
#include "loader/vtable.h"

/* Hooks or tracks a new object. "parent" is what made it. */
typedef HRESULT (*adopter)(IUnknown *parent, IUnknown *object);

static inline HRESULT creator_refuse(void **out)
{
    if (out)
        *out = NULL;
    return DXGI_ERROR_DEVICE_REMOVED;
}

/* Undoes a creation that we could not follow. */
static inline HRESULT creator_undo(HRESULT hr, void **out)
{
    if (out && *out)
    {
        IUnknown_Release((IUnknown *)*out);
        *out = NULL;
    }
    return hr;
}

static inline HRESULT creator_adopt(HRESULT hr, adopter adopt, IUnknown *parent, void **out)
{
    HRESULT adopted;

    /* S_FALSE says that it could have been made. */
    if (!adopt || FAILED(hr) || hr == S_FALSE || !out || !*out ||
        SUCCEEDED(adopted = adopt(parent, *out)))
        return hr;
    return creator_undo(adopted, out);
}

/* "is_removed" is an expression in "iface". */
#define DEFINE_CREATOR(set, type, is_removed, method, adopt, ...)                        \
    static HRESULT STDMETHODCALLTYPE hook_##method(type *iface, PARAMETERS(__VA_ARGS__)) \
    {                                                                                    \
        HRESULT hr;                                                                      \
        if (is_removed)                                                                  \
            return creator_refuse((void **)a1);                                          \
        hr = ORIGINALS(set, type, iface)->method(iface, ARGUMENTS(__VA_ARGS__));         \
        if (FAILED(hr) && (is_removed))                                                  \
            return creator_refuse((void **)a1);                                          \
        return creator_adopt(hr, adopt, (IUnknown *)iface, (void **)a1);                 \
    }
