/* Binds a Direct3D device object to its fate in the core, for as long as the object lives. */
#pragma once

#include "base/directory.h"
#include "com/tag.h"
#include "core/fences.h"
#include "loader/vtable.h"

struct binding
{
    struct tag tag;
    struct device *device;
    struct client client;
    struct fences fences;
    struct waitable hook_check;
    bool has_checked_hooks;                      /* the watcher's own */
    void (*on_destroy)(struct binding *binding); /* may be null */
};

extern struct directory bindings;

/* By a pointer that the backend itself gave out. This is for hooks: it takes no lock. */
static inline struct binding *binding_find(const void *object)
{
    return directory_find(&bindings, object);
}

static inline struct device *binding_device(const struct binding *binding)
{
    return binding ? binding->device : NULL;
}

static inline bool object_is_removed(const void *object)
{
    return any_device_removed() && device_is_removed(binding_device(binding_find(object)));
}

/* By any interface of the device, or a proxy's wrapper of it. */
struct binding *binding_search(IUnknown *object);
/* Null if we do not know it. */
struct device *d3d11_child_device(ID3D11DeviceChild *child);
/* Whether the device of a Direct3D 12 object is removed. */
bool d3d12_child_is_removed(ID3D12DeviceChild *child);

/* Takes over a zeroed block from calloc that starts with the binding, also when it fails. Both
 * "object" and "alias", which may be null, then find it. */
HRESULT binding_attach(struct binding *binding, struct device *device,
                       const struct fence_methods *fence_methods, IUnknown *object,
                       const void *alias);

/* Gives a reference to the device for a new Direct3D device, or null when memory runs out.
 * "paired" is what the tap saw, if anything; if not, the log says what that means. */
struct device *binding_make_device(struct device *paired, const char *api, const char *backend,
                                   IDXGIAdapter *adapter);

/* Hooks a new fence through its interface "iid", and lists it with the device that made it. */
HRESULT binding_add_fence(IUnknown *parent, IUnknown *fence, const IID *iid,
                          struct hook_set *hooks);

/* Takes the backend's removal reason, as seen in "call", and gives the program's. */
HRESULT binding_merge_reason(const struct binding *binding, HRESULT reason, const char *call);
HRESULT binding_register_event(struct binding *binding, HANDLE event, DWORD *cookie);
/* The result of a registration. */
HRESULT hresult_from_status(enum status status);
