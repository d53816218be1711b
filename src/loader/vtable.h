/* Hooks COM methods by patching the backend's vtables in place. Objects are never wrapped, since
 * backends cast their own pointers back. A vtable is shared, so a hook also gets objects that we
 * have never seen. */
#pragma once

#include "base/list.h"

#include <stdatomic.h>
#include <stdbool.h>
#include <unknwn.h>

struct hook
{
    const IID *iid; /* the interface that brought the method */
    size_t offset;
    any_function replacement;
};

/* "type" is the newest interface of the object, and "since" the first with this method. The
 * comparison is there to check the function's prototype. */
#define HOOK(type, since, method, function)                                                     \
    {                                                                                           \
        &IID_##since,                                                                           \
            offsetof(type##Vtbl, method) + 0 * sizeof(((type##Vtbl *)0)->method == (function)), \
            (any_function)(function)                                                            \
    }

struct patched_vtable
{
    const any_function *vtable;
    struct patched_vtable *next;
    struct list_node node; /* among those of all sets */
    const struct hook_set *set;
    size_t slot_count;
    any_function originals[]; /* laid out as the vtable, with the hooked slots filled */
};

/* The hooks for one kind of object, and the vtables that have them. */
struct hook_set
{
    const struct hook *hooks;
    size_t count;
    _Atomic(struct patched_vtable *) patched;
};

#define HOOK_SET(array)                              \
    {                                                \
        .hooks = (array), .count = ARRAY_SIZE(array) \
    }

/* Patches the object's vtable, unless that is done, with the hooks of the interfaces that the
 * object has. Fails only when memory runs out. */
HRESULT vtable_patch(struct hook_set *set, void *object);

bool vtable_is_patched(struct hook_set *set, const IUnknown *object);
/* As vtable_patch, for one of the object's interfaces. Does nothing if it lacks that. */
HRESULT vtable_patch_interface(struct hook_set *set, IUnknown *object, const IID *iid);
/* The same for a new object that the program may have asked for by any interface, and quick if it
 * is the usual one. */
HRESULT vtable_patch_as(struct hook_set *set, IUnknown *object, const IID *iid);
/* A tool that hooked a slot before us, and writes its saved pointer back, takes our hook out with
 * its own. This puts all such hooks in again, and returns whether there were any. */
bool vtable_repair(void);

const void *vtable_search_originals(struct hook_set *set, const any_function *vtable);

static inline const void *vtable_originals(struct hook_set *set, const void *vtable)
{
    const struct patched_vtable *newest = atomic_load(&set->patched);

    return UNLIKELY(newest->vtable != vtable) ? vtable_search_originals(set, vtable)
                                              : newest->originals;
}

/* What the hooked methods of an object were before us, for use inside a hook. */
#define ORIGINALS(set, type, object) \
    ((const type##Vtbl *)vtable_originals(&(set), (object)->lpVtbl))
