#include "d3d11/device4/facade.h"

#include "base/os.h"
#include "com/forward.h"
#include "com/tag.h"
#include "d3d11/device4/context3.h"

#include <stdlib.h>
#include <string.h>

struct facade
{
    const any_function *vtable;
    ID3D11DeviceChild *inner; /* holds no reference */
    enum facade_kind kind;
    struct tag tag;
};

/* X(kind, the newer interface, its one new method, the older method, the two descriptions). Each
 * newer description only adds fields at the end, and zero is right for them. */
/* clang-format off */
#define DESCRIBED(X) \
    X(QUERY, ID3D11Query1, GetDesc1, GetDesc, QUERY_DESC1, QUERY_DESC) \
    X(RASTERIZER_STATE, ID3D11RasterizerState2, GetDesc2, GetDesc1, RASTERIZER_DESC2, \
      RASTERIZER_DESC1) \
    X(RENDER_TARGET_VIEW, ID3D11RenderTargetView1, GetDesc1, GetDesc, RENDER_TARGET_VIEW_DESC1, \
      RENDER_TARGET_VIEW_DESC) \
    X(SHADER_RESOURCE_VIEW, ID3D11ShaderResourceView1, GetDesc1, GetDesc, \
      SHADER_RESOURCE_VIEW_DESC1, SHADER_RESOURCE_VIEW_DESC) \
    X(TEXTURE_2D, ID3D11Texture2D1, GetDesc1, GetDesc, TEXTURE2D_DESC1, TEXTURE2D_DESC) \
    X(TEXTURE_3D, ID3D11Texture3D1, GetDesc1, GetDesc, TEXTURE3D_DESC1, TEXTURE3D_DESC) \
    X(UNORDERED_ACCESS_VIEW, ID3D11UnorderedAccessView1, GetDesc1, GetDesc, \
      UNORDERED_ACCESS_VIEW_DESC1, UNORDERED_ACCESS_VIEW_DESC)
/* clang-format on */

static const GUID facade_guid = {
    0x6f1d3c52, 0x8a47, 0x4be0, {0x9c, 0x31, 0xd3, 0xd1, 0x05, 0x5e, 0x70, 0x04}};

/* Guards the filling of the vtables, and keeps two threads from giving one object a facade each.
 * The backend's methods that run under it are those of private data. */
static struct lock lock;
static any_function vtables[FACADE_KIND_COUNT][FORWARD_SLOTS];

#define DEFINE(kind, type, method, older, description, older_description)                 \
    static void STDMETHODCALLTYPE describe_##kind(type *iface, D3D11_##description *desc) \
    {                                                                                     \
        memset(desc, 0, sizeof(*desc));                                                   \
        type##_##older(iface, (D3D11_##older_description *)desc);                         \
    }
DESCRIBED(DEFINE)

static HRESULT STDMETHODCALLTYPE query_interface(IUnknown *iface, REFIID iid, void **out)
{
#define IID_OF(kind, type, ...) [FACADE_##kind] = &IID_##type,
    static const IID *const iids[] = {[FACADE_CONTEXT] = &IID_ID3D11DeviceContext3,
                                      DESCRIBED(IID_OF)};
    const struct facade *facade = (const struct facade *)iface;

    if (!IsEqualIID(iid, iids[facade->kind]) &&
        (facade->kind != FACADE_CONTEXT || !IsEqualIID(iid, &IID_ID3D11DeviceContext2)))
        return ID3D11DeviceChild_QueryInterface(facade->inner, iid, out);
    IUnknown_AddRef(iface);
    *out = iface;
    return S_OK;
}

static void fill_vtables(void)
{
    for (size_t kind = 0; kind < FACADE_KIND_COUNT; ++kind)
    {
        memcpy(vtables[kind], forward_vtable, sizeof(vtables[kind]));
        ((IUnknownVtbl *)vtables[kind])->QueryInterface = query_interface;
    }
#define FILL(kind, type, method, ...) \
    ((type##Vtbl *)vtables[FACADE_##kind])->method = describe_##kind;
    DESCRIBED(FILL)
    context3_fill_vtable((ID3D11DeviceContext3Vtbl *)vtables[FACADE_CONTEXT]);
}

static void destroy(struct tag *tag)
{
    free(CONTAINER_OF(tag, struct facade, tag));
}

static struct facade *find(ID3D11DeviceChild *object)
{
    UINT size = sizeof(IUnknown *);
    IUnknown *data = NULL;

    if (FAILED(ID3D11DeviceChild_GetPrivateData(object, &facade_guid, &size, &data)) || !data)
        return NULL;
    IUnknown_Release(data);
    return CONTAINER_OF(data, struct facade, tag.IUnknown_iface);
}

IUnknown *facade_of(enum facade_kind kind, ID3D11DeviceChild *object)
{
    struct facade *facade;

    lock_acquire(&lock);
    if (!vtables[0][0])
        fill_vtables();
    if (!find(object) && (facade = calloc(1, sizeof(*facade))))
    {
        *facade = (struct facade){.vtable = vtables[kind], .inner = object, .kind = kind};
        tag_init(&facade->tag, destroy);
        ID3D11DeviceChild_SetPrivateDataInterface(object, &facade_guid,
                                                  &facade->tag.IUnknown_iface);
        tag_unref(&facade->tag);
    }
    lock_release(&lock);
    return (IUnknown *)find(object);
}

IUnknown *facade_unwrap(IUnknown *object)
{
    return object && (uintptr_t)object->lpVtbl - (uintptr_t)vtables < sizeof(vtables)
               ? (IUnknown *)((const struct facade *)object)->inner
               : object;
}
