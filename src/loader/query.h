/* Questions about an object's interfaces. */
#pragma once

#include <unknwn.h>

/* One of the object's interfaces, or null if it lacks that. The pointer holds no reference: it is
 * good for as long as the caller keeps the object. */
static inline IUnknown *peek_interface(IUnknown *object, const IID *iid)
{
    IUnknown *iface;

    if (FAILED(IUnknown_QueryInterface(object, iid, (void **)&iface)))
        return NULL;
    IUnknown_Release(iface);
    return iface;
}
