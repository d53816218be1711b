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
    _Atomic(List *) iface;   /* null while it is spare */
    const ListVtbl *methods; /* the backend's */
    /* Where draws go that need no count. The recording hears of them with the next other call. */
    struct history_room room;

    struct recording *open; /* "recording" while it takes operations, or null */
    uint32_t first_draw;    /* the index at which the current run of draws began */
    uint32_t group_end;     /* that of the next draw to get a count; 0 outside a run */
    uint32_t written;       /* the last count that the GPU will write */
    bool is_in_render_pass;
    bool is_suspending;          /* its pass goes on in another, and nothing may lie between */
    bool has_batched_work;       /* vkd3d-proton may not have recorded the last operation yet */
    struct recording *recording; /* the latest, or null */
    struct label label;
    struct map_entry entry;
    struct trail *next_spare;
};

extern _Atomic(struct trail *) trail_cache[TRAIL_CACHE_SIZE];

static inline size_t trail_slot(const List *iface)
{
    return (uint32_t)((uintptr_t)iface >> 4) * UINT32_C(0x9e3779b1) >> 22;
}

static inline struct trail *trail_find_cached(const List *iface)
{
    struct trail *trail = atomic_load(&trail_cache[trail_slot(iface)]);

    return trail && atomic_load(&trail->iface) == iface ? trail : NULL;
}

/* Null for a list that we do not follow. */
struct trail *trail_find(const List *iface);

/* Null without memory. */
struct trail *trail_create(struct dred *dred, List *iface, const ListVtbl *methods);
/* These keep the counters too, since a list may still run after the program has released it. */
void trail_label_allocator(struct dred *dred, IUnknown *object);
void trail_label_queue(struct dred *dred, ID3D12CommandQueue *iface);
/* Null for a queue that we do not follow. */
struct label *trail_find_queue(const ID3D12CommandQueue *iface);

void trail_begin(struct trail *trail);
/* Call these before the backend's own method, and only while the trail is open. */
void trail_add_work(struct trail *trail, uint8_t op);
void trail_add_draw(struct trail *trail, uint8_t op);
void trail_add_marker(struct trail *trail, uint8_t op, UINT encoding, const void *data, UINT size);
/* The next draw has other render targets. */
void trail_end_draws(struct trail *trail);
void trail_begin_render_pass(struct trail *trail, D3D12_RENDER_PASS_FLAGS flags);
void trail_close(struct trail *trail);

/* Adds a draw that needs neither a count nor memory, as most do. It calls nothing, so that a hook
 * can pass its arguments on where they are. */
static inline bool trail_try_add_draw(struct trail *trail, uint8_t op)
{
    if (trail->room.next >= trail->room.end)
        return false;
    *trail->room.next++ = op;
    return true;
}
