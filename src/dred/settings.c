/* ID3D12DeviceRemovedExtendedDataSettings, for the process and for each device factory. */
#include "dred/dred.h"

#include "base/directory.h"
#include "base/settings.h"
#include "loader/query.h"
#include "loader/vtable.h"

#include <stdlib.h>

typedef ID3D12DeviceRemovedExtendedDataSettings2 Settings;

/* One is never freed. A new factory takes over the one of an earlier factory at its address. */
struct choices
{
    Settings Settings_iface;
    atomic_uint references;
    _Atomic D3D12_DRED_ENABLEMENT breadcrumbs, page_faults, contexts;
    atomic_bool markers_only;
    _Atomic(IUnknown *) backend; /* its own settings, which hear of each choice too; or null */
};

static struct directory factories;
static struct hook_set set;

bool dred_is_settings(REFIID iid)
{
    return iid && (IsEqualIID(iid, &IID_ID3D12DeviceRemovedExtendedDataSettings) ||
                   IsEqualIID(iid, &IID_ID3D12DeviceRemovedExtendedDataSettings1) ||
                   IsEqualIID(iid, &IID_ID3D12DeviceRemovedExtendedDataSettings2));
}

static struct choices *impl_from_Settings(Settings *iface)
{
    return CONTAINER_OF(iface, struct choices, Settings_iface);
}

static ULONG STDMETHODCALLTYPE add_ref(Settings *iface)
{
    return ++impl_from_Settings(iface)->references;
}

static ULONG STDMETHODCALLTYPE release(Settings *iface)
{
    return --impl_from_Settings(iface)->references;
}

static HRESULT STDMETHODCALLTYPE query_interface(Settings *iface, REFIID iid, void **out)
{
    if (!out)
        return E_POINTER;
    if (!(*out = dred_is_settings(iid) || IsEqualIID(iid, &IID_IUnknown) ? iface : NULL))
        return E_NOINTERFACE;
    add_ref(iface);
    return S_OK;
}

/* Null if the backend's settings lack this version. */
static Settings *backend_of(Settings *iface, const IID *iid)
{
    IUnknown *backend = impl_from_Settings(iface)->backend;

    return backend ? (Settings *)peek_interface(backend, iid) : NULL;
}

#define PASS_ON(version, method)                                                                  \
    Settings *backend = backend_of(iface, &IID_ID3D12DeviceRemovedExtendedDataSettings##version); \
    if (backend)                                                                                  \
    backend->lpVtbl->method(backend, value)

static void STDMETHODCALLTYPE set_breadcrumbs(Settings *iface, D3D12_DRED_ENABLEMENT value)
{
    PASS_ON(, SetAutoBreadcrumbsEnablement);
    impl_from_Settings(iface)->breadcrumbs = value;
}

static void STDMETHODCALLTYPE set_page_faults(Settings *iface, D3D12_DRED_ENABLEMENT value)
{
    PASS_ON(, SetPageFaultEnablement);
    impl_from_Settings(iface)->page_faults = value;
}

/* There is no Windows Error Reporting to send a dump to. */
static void STDMETHODCALLTYPE set_watson_dump(Settings *iface, D3D12_DRED_ENABLEMENT value)
{
    PASS_ON(, SetWatsonDumpEnablement);
}

static void STDMETHODCALLTYPE set_contexts(Settings *iface, D3D12_DRED_ENABLEMENT value)
{
    PASS_ON(1, SetBreadcrumbContextEnablement);
    impl_from_Settings(iface)->contexts = value;
}

static void STDMETHODCALLTYPE use_markers_only(Settings *iface, BOOL value)
{
    PASS_ON(2, UseMarkersOnlyAutoBreadcrumbs);
    impl_from_Settings(iface)->markers_only = value;
}

static const ID3D12DeviceRemovedExtendedDataSettings2Vtbl settings_vtable = {
    query_interface, add_ref,         release,      set_breadcrumbs,
    set_page_faults, set_watson_dump, set_contexts, use_markers_only,
};

static struct choices global = {.Settings_iface = {&settings_vtable}};

static struct choices *choices_of(const ID3D12DeviceFactory *factory)
{
    struct choices *own = directory_find(&factories, factory);

    return own ? own : &global;
}

HRESULT dred_answer_settings(ID3D12DeviceFactory *factory, HRESULT hr, REFIID iid, void **out)
{
    struct choices *choices = choices_of(factory);
    IUnknown *none = NULL;

    if (!out)
        return S_FALSE;
    if (hr == S_OK && *out && !atomic_compare_exchange_strong(&choices->backend, &none, *out))
        IUnknown_Release((IUnknown *)*out);
    return query_interface(&choices->Settings_iface, iid, out);
}

static bool is_on(D3D12_DRED_ENABLEMENT choice)
{
    return choice == D3D12_DRED_ENABLEMENT_FORCED_ON ||
           (choice == D3D12_DRED_ENABLEMENT_SYSTEM_CONTROLLED && settings.dred);
}

struct dred_features dred_choose(ID3D12DeviceFactory *factory)
{
    const struct choices *choices = choices_of(factory);

    return (struct dred_features){
        .breadcrumbs = is_on(choices->breadcrumbs),
        .contexts = is_on(choices->contexts),
        .markers_only = choices->markers_only,
        .page_faults = is_on(choices->page_faults),
    };
}

static void copy_choices(struct choices *to, const struct choices *from)
{
    to->breadcrumbs = from->breadcrumbs;
    to->page_faults = from->page_faults;
    to->contexts = from->contexts;
    to->markers_only = from->markers_only;
}

#define REAL(iface) ORIGINALS(set, ID3D12DeviceFactory, iface)

static HRESULT STDMETHODCALLTYPE take_global_state(ID3D12DeviceFactory *iface)
{
    copy_choices(choices_of(iface), &global);
    return REAL(iface)->InitializeFromGlobalState(iface);
}

static HRESULT STDMETHODCALLTYPE give_global_state(ID3D12DeviceFactory *iface)
{
    copy_choices(&global, choices_of(iface));
    return REAL(iface)->ApplyToGlobalState(iface);
}

static HRESULT STDMETHODCALLTYPE get_configuration(ID3D12DeviceFactory *iface, REFCLSID clsid,
                                                   REFIID iid, void **out)
{
    const HRESULT hr = REAL(iface)->GetConfigurationInterface(iface, clsid, iid, out);

    return clsid && IsEqualCLSID(clsid, &CLSID_D3D12DeviceRemovedExtendedData) &&
                   dred_is_settings(iid)
               ? dred_answer_settings(iface, hr, iid, out)
               : hr;
}

static const struct hook hooks[] = {
    HOOK(ID3D12DeviceFactory, ID3D12DeviceFactory, InitializeFromGlobalState, take_global_state),
    HOOK(ID3D12DeviceFactory, ID3D12DeviceFactory, ApplyToGlobalState, give_global_state),
    HOOK(ID3D12DeviceFactory, ID3D12DeviceFactory, GetConfigurationInterface, get_configuration),
};
static struct hook_set set = HOOK_SET(hooks);

HRESULT dred_adopt_factory(ID3D12DeviceFactory *factory)
{
    struct choices *choices = directory_find(&factories, factory);

    if (!choices &&
        (!(choices = calloc(1, sizeof(*choices))) || !directory_add(&factories, factory, choices)))
    {
        free(choices);
        return E_OUTOFMEMORY;
    }
    choices->Settings_iface.lpVtbl = &settings_vtable;
    copy_choices(choices, &(struct choices){0});
    return vtable_patch(&set, factory);
}
