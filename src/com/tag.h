/* Ties a record of ours to a backend's object, as its private data. The backend lets go of that
 * when it really destroys the object, which a count of zero from Release does not always mean. */
#pragma once

#include "com/direct3d.h"

#include <stdatomic.h>

struct tag
{
    IUnknown IUnknown_iface;
    atomic_uint references;
    void (*destroy)(struct tag *tag);
};

/* The caller has the first reference. */
void tag_init(struct tag *tag, void (*destroy)(struct tag *tag));
void tag_unref(struct tag *tag);

/* The object is a DXGI or Direct3D 12 one, and takes a reference. */
HRESULT tag_attach(struct tag *tag, const GUID *kind, IUnknown *object);
/* Valid for as long as the object is. This also works through a proxy's wrapper, but may wait for
 * a lock of the backend's. */
struct tag *tag_find(const GUID *kind, IUnknown *object);
