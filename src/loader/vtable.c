#include "loader/vtable.h"

#include "base/log.h"
#include "base/os.h"
#include "loader/modules.h"
#include "loader/patch.h"
#include "loader/query.h"

#include <stdlib.h>

#define MAX_HOOKS 64

/* Keeps two threads from patching one vtable, and guards the list of those that lie in a module,
 * oldest first. */
static struct lock lock;
static struct list lasting;

static size_t slot_of(const struct hook *hook)
{
    return hook->offset / sizeof(any_function);
}

static const struct patched_vtable *find(struct hook_set *set, const any_function *vtable)
{
    const struct patched_vtable *patched = set->patched;

    while (patched && patched->vtable != vtable)
        patched = patched->next;
    return patched;
}

bool vtable_is_patched(struct hook_set *set, const IUnknown *object)
{
    return find(set, (const any_function *)object->lpVtbl);
}

const void *vtable_search_originals(struct hook_set *set, const any_function *vtable)
{
    /* Every interface that we hook has at least this many methods. */
    const size_t common_slots = 5;
    const struct patched_vtable *best = find(set, vtable);
    size_t best_score = 0;

    if (best)
        return best->originals;
    /* An overlay has given the object a copy of its vtable, with our hooks in it. The vtable that
     * it was copied from is the one most like it. */
    best = set->patched;
    for (const struct patched_vtable *patched = best; patched; patched = patched->next)
    {
        size_t score = 0;

        for (size_t i = 0; i < common_slots; ++i)
            score += patched->vtable[i] == vtable[i];
        if (score > best_score)
        {
            best = patched;
            best_score = score;
        }
    }
    return best->originals;
}

/* Whether the vtable at this very pointer is long enough for the interface. */
static bool has_interface(IUnknown *object, const IID *iid)
{
    return IsEqualIID(iid, &IID_IUnknown) || peek_interface(object, iid) == object;
}

/* Returns the number of slots up to the last one that is to be hooked. */
static size_t choose_hooks(const struct hook_set *set, IUnknown *object, bool chosen[MAX_HOOKS])
{
    size_t slot_count = 0;

    for (size_t i = 0; i < set->count; ++i)
    {
        const struct hook *hook = &set->hooks[i];

        chosen[i] =
            i && hook[-1].iid == hook->iid ? chosen[i - 1] : has_interface(object, hook->iid);
        if (chosen[i] && slot_of(hook) >= slot_count)
            slot_count = slot_of(hook) + 1;
    }
    return slot_count;
}

static void install(struct hook_set *set, struct patched_vtable *patched, const bool *chosen)
{
    const any_function *vtable = patched->vtable;
    struct patch patches[MAX_HOOKS];
    size_t count = 0;

    for (size_t i = 0; i < set->count; ++i)
    {
        const size_t slot = slot_of(&set->hooks[i]);

        if (!chosen[i])
            continue;
        patched->originals[slot] = vtable[slot];
        patches[count++] = (struct patch){&vtable[slot], set->hooks[i].replacement};
    }
    /* Other threads enter a hook as soon as its slot is written. */
    patched->next = set->patched;
    set->patched = patched;
    if (module_at(vtable))
        list_append(&lasting, &patched->node);
    if (!patch_slots(patches, count))
        LOG_ONCE(LOG_WARN,
                 "Cannot patch a vtable (Windows error %lu), so some calls will not report a "
                 "removal.",
                 GetLastError());
}

static bool is_patched(struct hook_set *set, const any_function *vtable, const bool *chosen)
{
    for (size_t i = 0; i < set->count; ++i)
    {
        if (chosen[i] && vtable[slot_of(&set->hooks[i])] == set->hooks[i].replacement)
            return true;
    }
    return find(set, vtable);
}

HRESULT vtable_patch(struct hook_set *set, void *object)
{
    const any_function *vtable = *(const any_function *const *)object;
    struct patched_vtable *patched;
    bool chosen[MAX_HOOKS] = {0};
    size_t slot_count;

    if (find(set, vtable))
        return S_OK;
    if (set->count > MAX_HOOKS)
        return E_OUTOFMEMORY;
    slot_count = choose_hooks(set, object, chosen);
    if (!(patched = calloc(1, sizeof(*patched) + slot_count * sizeof(any_function))))
        return E_OUTOFMEMORY;
    patched->vtable = vtable;
    patched->set = set;
    patched->slot_count = slot_count;
    module_pin(vtable);

    lock_acquire(&lock);
    if (is_patched(set, vtable, chosen))
        free(patched);
    else
        install(set, patched, chosen);
    lock_release(&lock);
    return S_OK;
}

HRESULT vtable_patch_interface(struct hook_set *set, IUnknown *object, const IID *iid)
{
    IUnknown *iface;
    HRESULT hr;

    if (FAILED(IUnknown_QueryInterface(object, iid, (void **)&iface)))
        return S_OK;
    hr = vtable_patch(set, iface);
    IUnknown_Release(iface);
    return hr;
}

HRESULT vtable_patch_as(struct hook_set *set, IUnknown *object, const IID *iid)
{
    return vtable_is_patched(set, object) ? S_OK : vtable_patch_interface(set, object, iid);
}

/* Any other function in the slot is a tool's, and may lead to ours. */
static bool repair(struct patched_vtable *patched, const struct hook *hook)
{
    const size_t slot = slot_of(hook);
    any_function current;

    if (slot >= patched->slot_count || !patched->originals[slot] ||
        (current = patched->vtable[slot]) == hook->replacement ||
        (current != patched->originals[slot] &&
         module_at((const void *)(uintptr_t)current) != module_at(patched->vtable)))
        return false;
    patched->originals[slot] = current;
    return patch_slots(&(struct patch){&patched->vtable[slot], hook->replacement}, 1);
}

bool vtable_repair(void)
{
    bool any = false;

    lock_acquire(&lock);
    LIST_FOR_EACH(patched, &lasting, struct patched_vtable, node)
    {
        for (size_t i = 0; i < patched->set->count; ++i)
            any |= repair(patched, &patched->set->hooks[i]);
    }
    lock_release(&lock);
    return any;
}
