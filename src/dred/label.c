#include "dred/label.h"

#include "dred/marker.h"
#include "loader/vtable.h"

#include <stdlib.h>
#include <string.h>

static const GUID label_kind = {
    0x6f1d3c52, 0x8a47, 0x4be0, {0x9c, 0x31, 0xd3, 0xd1, 0x05, 0x5e, 0x70, 0x05}};
static struct hook_set set;

#define REAL(iface) ORIGINALS(set, ID3D12Object, iface)

/* Null for an empty one, and without memory. */
static struct name *name_create(const char *text)
{
    const size_t size = strlen(text) + 1;
    struct name *name = *text ? calloc(1, sizeof(*name) + size * (sizeof(WCHAR) + 1)) : NULL;

    if (!name)
        return NULL;
    name->references = 1;
    name->narrow = memcpy(name->wide + size, text, size);
    MultiByteToWideChar(CP_UTF8, 0, text, -1, name->wide, (int)size);
    return name;
}

struct name *name_ref(struct name *name)
{
    if (name)
        ++name->references;
    return name;
}

void name_unref(struct name *name)
{
    if (name && !--name->references)
        free(name);
}

struct label *label_find(IUnknown *object)
{
    struct tag *tag = tag_find(&label_kind, object);

    return tag ? CONTAINER_OF(tag, struct label, tag) : NULL;
}

static void rename_object(ID3D12Object *iface, enum marker_encoding encoding, const void *data,
                          size_t size)
{
    struct label *label = label_find((IUnknown *)iface);
    struct name *name, *old;
    char text[NAME_SIZE];

    if (!label)
        return;
    marker_decode(&TEXT_IN(text), encoding, data, size);
    name = name_create(text);
    lock_acquire(&label->dred->lock);
    old = label->name;
    label->name = name;
    lock_release(&label->dred->lock);
    name_unref(old);
}

static HRESULT STDMETHODCALLTYPE set_name(ID3D12Object *iface, const WCHAR *text)
{
    const HRESULT hr = REAL(iface)->SetName(iface, text);

    if (SUCCEEDED(hr))
        rename_object(iface, MARKER_WIDE, text,
                      text ? wcsnlen(text, NAME_SIZE) * sizeof(WCHAR) : 0);
    return hr;
}

static HRESULT STDMETHODCALLTYPE set_private_data(ID3D12Object *iface, REFGUID kind, UINT size,
                                                  const void *data)
{
    const HRESULT hr = REAL(iface)->SetPrivateData(iface, kind, size, data);

    if (SUCCEEDED(hr) && kind && IsEqualGUID(kind, &WKPDID_D3DDebugObjectName))
        rename_object(iface, MARKER_NARROW, data, size);
    else if (SUCCEEDED(hr) && kind && IsEqualGUID(kind, &WKPDID_D3DDebugObjectNameW))
        rename_object(iface, MARKER_WIDE, data, size);
    return hr;
}

static const struct hook hooks[] = {
    HOOK(ID3D12Object, ID3D12Object, SetPrivateData, set_private_data),
    HOOK(ID3D12Object, ID3D12Object, SetName, set_name),
};
static struct hook_set set = HOOK_SET(hooks);

static void destroy(struct tag *tag)
{
    struct label *label = CONTAINER_OF(tag, struct label, tag);

    label->cleanup(label);
    name_unref(label->name);
    dred_unref(label->dred);
    label->free(label);
}

bool label_attach(struct label *label, struct dred *dred, IUnknown *object)
{
    bool is_attached;

    tag_init(&label->tag, destroy);
    label->dred = dred_ref(dred);
    is_attached = SUCCEEDED(vtable_patch_as(&set, object, &IID_ID3D12Object)) &&
                  SUCCEEDED(tag_attach(&label->tag, &label_kind, object));
    tag_unref(&label->tag);
    return is_attached;
}
