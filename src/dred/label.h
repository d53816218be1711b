/* Our record on one of a device's objects, and the name that the program has given it. We keep
 * that ourselves: Wine's vkd3d drops some, and a name must outlive its object. */
#pragma once

#include "dred/state.h"

/* The most bytes of UTF-8 that a name or a marker keeps, with the zero at their end. */
#define NAME_SIZE 256

/* It never changes. */
struct name
{
    atomic_uint references;
    const char *narrow;
    WCHAR wide[];
};

struct label
{
    struct tag tag;
    struct dred *dred;
    struct name *name; /* guarded by the dred's lock; may be null */
    /* Called when the object goes, before the name does. */
    void (*cleanup)(struct label *label);
    /* Called after it. */
    void (*free)(struct label *label);
};

/* These two accept null. */
struct name *name_ref(struct name *name);
void name_unref(struct name *name);

/* "label" is zeroed but for its two functions, which also run if this fails. */
bool label_attach(struct label *label, struct dred *dred, IUnknown *object);
/* Null if the object has none. */
struct label *label_find(IUnknown *object);
