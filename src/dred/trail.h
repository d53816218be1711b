/* Our record of one command list, and the choice of where the GPU writes its count. */
#pragma once

#include "base/map.h"
#include "dred/recording.h"

#define TRAIL_CACHE_SIZE 1024

typedef ID3D12GraphicsCommandList7 List;
typedef ID3D12GraphicsCommandList7Vtbl ListVtbl;

/* One is reused but never freed, so that the cache needs no lock. The program records a list on one
 * thread at a time, and that guards all but the label. */
struct trail
{
    _Atomic(List *) iface;    /* null while it is spare */
    struct recording *open;   /* "recording" while it takes operations, or null */
    uint32_t uncounted_draws; /* how many more may follow before the next count */
    uint32_t draws_in_a_row;
    uint32_t written; /* the last count that the GPU will write */
    bool is_in_render_pass;
    bool is_suspending; /* the current or last pass goes on in another, and nothing may lie between
                         */
    bool has_batched_work;       /* vkd3d-proton may not have recorded the last operation yet */
    struct recording *recording; /* the latest, or null */
    const ListVtbl *methods;     /* the backend's */
    struct label label;
    struct map_entry entry;
    struct trail *next_spare;
};

extern _Atomic(struct trail *) trail_cache[TRAIL_CACHE_SIZE];

static inline size_t trail_slot(const List *iface)
{
    return (uint32_t)((uintptr_t)iface >> 4) * UINT32_C(0x9e3779b1) >> 22;
}

struct trail *trail_search(const List *iface);

/* Null for a list that we do not follow. */
static inline struct trail *trail_find(const List *iface)
{
    struct trail *trail = atomic_load(&trail_cache[trail_slot(iface)]);

    return trail && atomic_load(&trail->iface) == iface ? trail : trail_search(iface);
}

/* Null without memory. */
struct trail *trail_create(struct dred *dred, List *iface, const ListVtbl *methods);
/* For a queue or an allocator. They keep the counters too, since a list may still run after the
 * program has released it. */
void trail_label_user(struct dred *dred, IUnknown *object);

void trail_begin(struct trail *trail);
/* Call these before the backend's own method, and only while the trail is open. */
void trail_add_work(struct trail *trail, uint8_t op);
void trail_add_counted_draw(struct trail *trail, uint8_t op);
void trail_add_marker(struct trail *trail, uint8_t op, UINT encoding, const void *data, UINT size);
/* The next draw has other render targets. */
void trail_end_draws(struct trail *trail);
void trail_begin_render_pass(struct trail *trail, D3D12_RENDER_PASS_FLAGS flags);
void trail_close(struct trail *trail);

static inline void trail_add_draw(struct trail *trail, uint8_t op)
{
    if (UNLIKELY(!trail->uncounted_draws))
    {
        trail_add_counted_draw(trail, op);
        return;
    }
    --trail->uncounted_draws;
    recording_add(trail->open, op);
}
