#include "dxgi/adapters.h"

#include "com/binding.h"
#include "com/missing.h"
#include "loader/query.h"
#include "vulkan/data/cards.h"

#include <stdlib.h>

#define LOOK_PERIOD_MS 500

struct factory
{
    struct tag tag;
    struct list_node node;
    uint32_t made; /* the value of cards_changes then */
    uint32_t told; /* the one that its listeners know of */
    struct listeners listeners;
};

static const GUID factory_kind = {
    0x6f1d3c52, 0x8a47, 0x4be0, {0x9c, 0x31, 0xd3, 0xd1, 0x05, 0x5e, 0x70, 0x07}};
static struct directory records;
static struct hook_set set;

/* Guards "factories" and each one's "told". Listeners are notified under it. */
static struct lock lock;
static struct list factories;

/* The watcher looks at the cards while there is a listener, or IsCurrent keeps being called. */
enum interest
{
    INTEREST_NONE,   /* nobody looks, so what is known may be old */
    INTEREST_FADING, /* nobody has asked since the last look */
    INTEREST_FRESH,
};
static _Atomic enum interest interest;

#define REAL(iface) ORIGINALS(set, IDXGIFactory7, iface)

static void tell(struct factory *factory)
{
    const uint32_t changes = cards_changes;

    if (factory->told != changes)
        listeners_notify(&factory->listeners);
    factory->told = changes;
}

/* Returns whether there are any. */
static bool tell_listeners(void)
{
    bool has_listener = false;

    lock_acquire(&lock);
    LIST_FOR_EACH(factory, &factories, struct factory, node)
    {
        tell(factory);
        has_listener |= factory->listeners.count != 0;
    }
    lock_release(&lock);
    return has_listener;
}

static uint32_t watch(struct task *task)
{
    static uint64_t next_look;
    const bool has_listener = tell_listeners();
    const uint64_t now = os_now();
    enum interest fading = INTEREST_FADING;

    if (now < next_look)
        return (uint32_t)((next_look - now) / NS_PER_MS) + 1;
    if (!has_listener &&
        (atomic_compare_exchange_strong(&interest, &fading, INTEREST_NONE) || !fading))
        return WAIT_FOREVER;
    interest = INTEREST_FADING;
    next_look = now + LOOK_PERIOD_MS * NS_PER_MS;
    cards_look();
    return LOOK_PERIOD_MS;
}

/* Without a watcher, each call looks for itself. */
static bool show_interest(void)
{
    static struct task task = {.run = watch};
    static atomic_flag is_added = ATOMIC_FLAG_INIT;

    if (interest == INTEREST_NONE)
        cards_look();
    if (!watcher_start())
        return false;
    if (atomic_exchange(&interest, INTEREST_FRESH) != INTEREST_NONE)
        return true;
    if (atomic_flag_test_and_set(&is_added))
        watcher_wake();
    else
        watcher_add(&task);
    return true;
}

static BOOL STDMETHODCALLTYPE is_current(IDXGIFactory7 *iface)
{
    const struct factory *factory;

    if (UNLIKELY(interest != INTEREST_FRESH))
        show_interest();
    if (UNLIKELY(cards_changes) && (factory = directory_find(&records, iface)) &&
        factory->made != cards_changes)
        return FALSE;
    return REAL(iface)->IsCurrent(iface);
}

static HRESULT STDMETHODCALLTYPE register_event(IDXGIFactory7 *iface, HANDLE event, DWORD *cookie)
{
    struct factory *factory = directory_find(&records, iface);
    enum status status;

    if (!factory && (FAILED(adapters_adopt_factory((IUnknown *)iface)) ||
                     !(factory = directory_find(&records, iface))))
        return E_OUTOFMEMORY;
    if (!cookie)
        return DXGI_ERROR_INVALID_CALL;
    /* What has changed already is no news to this listener. */
    cards_look();
    lock_acquire(&lock);
    tell(factory);
    status = listeners_add(&factory->listeners, &(struct target){.event = (uintptr_t)event},
                           (uint32_t *)cookie);
    lock_release(&lock);
    if (status == STATUS_DONE && !show_interest())
    {
        listeners_remove(&factory->listeners, *cookie);
        return E_OUTOFMEMORY;
    }
    return hresult_from_status(status);
}

static HRESULT STDMETHODCALLTYPE unregister_event(IDXGIFactory7 *iface, DWORD cookie)
{
    struct factory *factory = directory_find(&records, iface);

    if (factory)
        listeners_remove(&factory->listeners, cookie);
    return S_OK;
}

/* One way of asking the backend for its adapter of an index. */
struct enumeration
{
    HRESULT (*get)(const struct enumeration *enumeration, UINT index, void **out);
    IDXGIFactory7 *iface;
    DXGI_GPU_PREFERENCE preference;
    const IID *iid;
};

/* DXVK keeps one Vulkan instance while any of its objects lives, and so lists for a new factory
 * what has left before it. Its ways of enumerating call each other, by its own indices. */
static HRESULT enumerate(const struct enumeration *enumeration, UINT index, void **out)
{
    static struct lock enumeration_lock; /* guards "enumerating_thread" */
    static _Atomic DWORD enumerating_thread;
    const struct factory *factory;
    HRESULT hr;

    if (!cards_changes || !out || enumerating_thread == GetCurrentThreadId())
        return enumeration->get(enumeration, index, out);
    factory = directory_find(&records, enumeration->iface);
    lock_acquire(&enumeration_lock);
    enumerating_thread = GetCurrentThreadId();
    for (UINT real = 0; (hr = enumeration->get(enumeration, real, out)) == S_OK; ++real)
    {
        if (!missing_since(*out, factory ? factory->made : UINT32_MAX) && !index--)
            break;
        IUnknown_Release((IUnknown *)*out);
        *out = NULL;
    }
    enumerating_thread = 0;
    lock_release(&enumeration_lock);
    return hr;
}

static HRESULT get_plain(const struct enumeration *enumeration, UINT index, void **out)
{
    return REAL(enumeration->iface)->EnumAdapters(enumeration->iface, index, (IDXGIAdapter **)out);
}

static HRESULT get_newer(const struct enumeration *enumeration, UINT index, void **out)
{
    return REAL(enumeration->iface)
        ->EnumAdapters1(enumeration->iface, index, (IDXGIAdapter1 **)out);
}

static HRESULT get_preferred(const struct enumeration *enumeration, UINT index, void **out)
{
    return REAL(enumeration->iface)
        ->EnumAdapterByGpuPreference(enumeration->iface, index, enumeration->preference,
                                     enumeration->iid, out);
}

static HRESULT STDMETHODCALLTYPE enum_adapters(IDXGIFactory7 *iface, UINT index, IDXGIAdapter **out)
{
    return enumerate(&(struct enumeration){.get = get_plain, .iface = iface}, index, (void **)out);
}

static HRESULT STDMETHODCALLTYPE enum_adapters1(IDXGIFactory7 *iface, UINT index,
                                                IDXGIAdapter1 **out)
{
    return enumerate(&(struct enumeration){.get = get_newer, .iface = iface}, index, (void **)out);
}

static HRESULT STDMETHODCALLTYPE enum_by_preference(IDXGIFactory7 *iface, UINT index,
                                                    DXGI_GPU_PREFERENCE preference, REFIID iid,
                                                    void **out)
{
    return enumerate(&(struct enumeration){get_preferred, iface, preference, iid}, index, out);
}

static const struct hook hooks[] = {
    HOOK(IDXGIFactory7, IDXGIFactory, EnumAdapters, enum_adapters),
    HOOK(IDXGIFactory7, IDXGIFactory1, EnumAdapters1, enum_adapters1),
    HOOK(IDXGIFactory7, IDXGIFactory1, IsCurrent, is_current),
    HOOK(IDXGIFactory7, IDXGIFactory6, EnumAdapterByGpuPreference, enum_by_preference),
    HOOK(IDXGIFactory7, IDXGIFactory7, RegisterAdaptersChangedEvent, register_event),
    HOOK(IDXGIFactory7, IDXGIFactory7, UnregisterAdaptersChangedEvent, unregister_event),
};
static struct hook_set set = HOOK_SET(hooks);

static void destroy(struct tag *tag)
{
    struct factory *factory = CONTAINER_OF(tag, struct factory, tag);

    directory_remove(&records, factory);
    lock_acquire(&lock);
    list_remove(&factories, &factory->node);
    lock_release(&lock);
    listeners_clear(&factory->listeners);
    free(factory);
}

static HRESULT create(IUnknown *iface)
{
    struct factory *factory = calloc(1, sizeof(*factory));
    HRESULT hr = E_OUTOFMEMORY;

    if (!factory)
        return hr;
    tag_init(&factory->tag, destroy);
    factory->made = factory->told = cards_look();
    lock_acquire(&lock);
    list_append(&factories, &factory->node);
    lock_release(&lock);
    if (directory_add(&records, iface, factory))
        hr = tag_attach(&factory->tag, &factory_kind, iface);
    tag_unref(&factory->tag);
    return hr;
}

HRESULT adapters_adopt_factory(IUnknown *factory)
{
    /* Keeps two threads from giving one factory a record each, as in occlusion.c. */
    static struct lock creation_lock;
    IUnknown *iface = peek_interface(factory, &IID_IDXGIFactory);
    HRESULT hr = S_OK;

    if (!iface)
        return hr;
    lock_acquire(&creation_lock);
    /* A proxy's wrapper leads to a factory that has one. */
    if (!tag_find(&factory_kind, iface) && SUCCEEDED(hr = vtable_patch(&set, iface)))
        hr = create(iface);
    lock_release(&creation_lock);
    return hr;
}
