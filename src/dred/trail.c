#include "dred/trail.h"

#include "base/directory.h"
#include "dred/executions.h"
#include "dred/marker.h"

#include <stdlib.h>

/* A count costs about as much as a draw. So where it may lie between draws, the first few in a row
 * get one each, as those of a full-screen pass do, and the rest one for each group. In a long run
 * the groups grow. */
#define SINGLY_COUNTED_DRAWS 8
#define SMALLEST_GROUP 64

_Atomic(struct trail *) trail_cache[TRAIL_CACHE_SIZE];
static struct directory queues;

/* Guards the next two variables. Nothing is called under it. */
static struct lock lock;
static struct map trails;
static struct trail *spares;

struct trail *trail_find(const List *iface)
{
    struct trail *trail = trail_find_cached(iface);

    if (trail)
        return trail;
    lock_acquire(&lock);
    trail = MAP_FIND(&trails, (uintptr_t)iface, struct trail, entry);
    lock_release(&lock);
    if (trail)
        trail_cache[trail_slot(iface)] = trail;
    return trail;
}

/* With no queue or allocator left, nothing runs. A removed device's executions have been read
 * already. */
static void forget_executions(struct counters *counters)
{
    struct dred *dred = CONTAINER_OF(counters, struct dred, counters);

    if (!dred->is_frozen)
        executions_clear(dred);
}

static void leave_counters(struct label *label)
{
    counters_remove_user(&label->dred->counters, &label->dred->lock, forget_executions);
}

static void cleanup(struct label *label)
{
    struct trail *trail = CONTAINER_OF(label, struct trail, label);

    trail_end_draws(trail);
    lock_acquire(&label->dred->lock);
    if (trail->recording)
        recording_unref(trail->recording);
    trail->open = trail->recording = NULL;
    lock_release(&label->dred->lock);
    leave_counters(label);
}

static void make_spare(struct label *label)
{
    struct trail *trail = CONTAINER_OF(label, struct trail, label);

    lock_acquire(&lock);
    trail->iface = NULL;
    map_remove(&trails, &trail->entry);
    trail->next_spare = spares;
    spares = trail;
    lock_release(&lock);
}

struct trail *trail_create(struct dred *dred, List *iface, const ListVtbl *methods)
{
    struct trail *trail;

    lock_acquire(&lock);
    if ((trail = spares))
        spares = trail->next_spare;
    if (trail || (trail = calloc(1, sizeof(*trail))))
    {
        trail->methods = methods;
        trail->label = (struct label){.cleanup = cleanup, .free = make_spare};
        trail->iface = iface;
        map_insert(&trails, &trail->entry, (uintptr_t)iface);
    }
    lock_release(&lock);
    if (!trail)
        return NULL;
    counters_add_user(&dred->counters, &dred->lock, dred->iface);
    return label_attach(&trail->label, dred, (IUnknown *)iface) ? trail : NULL;
}

static void free_label(struct label *label)
{
    free(label);
}

/* Null without memory. */
static struct label *label_user(struct dred *dred, IUnknown *object,
                                void (*on_end)(struct label *label))
{
    struct label *label = calloc(1, sizeof(*label));

    if (!label)
        return NULL;
    *label = (struct label){.cleanup = on_end, .free = free_label};
    counters_add_user(&dred->counters, &dred->lock, dred->iface);
    return label_attach(label, dred, object) ? label : NULL;
}

void trail_label_allocator(struct dred *dred, IUnknown *object)
{
    label_user(dred, object, leave_counters);
}

static void forget_queue(struct label *label)
{
    directory_remove(&queues, label);
    leave_counters(label);
}

void trail_label_queue(struct dred *dred, ID3D12CommandQueue *iface)
{
    struct label *label = label_user(dred, (IUnknown *)iface, forget_queue);

    if (label)
        directory_add(&queues, iface, label);
}

struct label *trail_find_queue(const ID3D12CommandQueue *iface)
{
    return directory_find(&queues, iface);
}

void trail_begin(struct trail *trail)
{
    struct dred *dred = trail->label.dred;

    trail_end_draws(trail);
    lock_acquire(&dred->lock);
    executions_retire(dred);
    trail->open = trail->recording = recording_begin(dred, trail->recording);
    lock_release(&dred->lock);
    trail->written = 0;
    trail->is_in_render_pass = trail->is_suspending = trail->has_batched_work = false;
}

/* vkd3d-proton records a marker ahead of its batch of copies or builds, and the batch only then. */
static void write_value(struct trail *trail, uint32_t value)
{
    const struct counters *counters = &trail->label.dred->counters;
    const uint32_t cell = trail->open->cell;

    if (counters->is_pipelined && trail->has_batched_work)
        counters_write(counters, trail->iface, trail->methods, cell, trail->written);
    trail->has_batched_work = false;
    counters_write(counters, trail->iface, trail->methods, cell, trail->written = value);
}

/* Returns whether the GPU will have written the count of all operations so far. */
static bool write_count(struct trail *trail)
{
    const struct counters *counters = &trail->label.dred->counters;
    const struct recording *recording = trail->open;

    if (trail->written != recording->count && !recording->is_broken &&
        (counters->is_pipelined || !trail->is_in_render_pass))
        write_value(trail, recording->count);
    return trail->written == recording->count;
}

static void add_counted(struct trail *trail, uint8_t op)
{
    const bool is_counted = write_count(trail);

    if (!trail->label.dred->features.markers_only)
        recording_add(trail->open, is_counted ? op | OP_IS_COUNTED : op);
}

void trail_end_draws(struct trail *trail)
{
    recording_take_back(trail->open, &trail->room);
    trail->group_end = 0;
}

void trail_add_work(struct trail *trail, uint8_t op)
{
    trail_end_draws(trail);
    add_counted(trail, op);
    trail->has_batched_work =
        op != D3D12_AUTO_BREADCRUMB_OP_DISPATCH && op != D3D12_AUTO_BREADCRUMB_OP_RESOURCEBARRIER;
}

static uint32_t group_size(uint32_t draws_before)
{
    return draws_before < SINGLY_COUNTED_DRAWS ? 1 : MAX(SMALLEST_GROUP, draws_before / 4);
}

static void begin_group(struct trail *trail, uint8_t op)
{
    const uint32_t index = trail->open->count;

    add_counted(trail, op);
    if (trail->label.dred->features.markers_only)
        return;
    if (!trail->group_end)
        trail->first_draw = index;
    trail->group_end = trail->label.dred->counters.is_pipelined
                           ? index + group_size(index - trail->first_draw)
                           : UINT32_MAX;
}

void trail_add_draw(struct trail *trail, uint8_t op)
{
    recording_take_back(trail->open, &trail->room);
    if (trail->open->count < trail->group_end)
        recording_add(trail->open, op);
    else
        begin_group(trail, op);
    trail->room = recording_lend_room(trail->open, trail->group_end);
}

/* These make no work, so the count that covers them is written before the next that does. */
void trail_add_marker(struct trail *trail, uint8_t op, UINT encoding, const void *data, UINT size)
{
    char text[NAME_SIZE];

    trail_end_draws(trail);
    recording_add(trail->open, op);
    if (!trail->label.dred->features.contexts || trail->open->is_broken)
        return;
    if (op == D3D12_AUTO_BREADCRUMB_OP_ENDEVENT)
    {
        recording_end_event(trail->open);
        return;
    }
    marker_decode(&TEXT_IN(text), encoding, data, size);
    recording_add_text(trail->open, text, op == D3D12_AUTO_BREADCRUMB_OP_BEGINEVENT);
}

void trail_begin_render_pass(struct trail *trail, D3D12_RENDER_PASS_FLAGS flags)
{
    trail_end_draws(trail);
    if (!(flags & D3D12_RENDER_PASS_FLAG_RESUMING_PASS))
        write_count(trail);
    trail->is_in_render_pass = true;
    trail->is_suspending = flags & D3D12_RENDER_PASS_FLAG_SUSPENDING_PASS;
}

/* A list that is closed inside a render pass is invalid, and never runs. */
void trail_close(struct trail *trail)
{
    trail_end_draws(trail);
    if (!trail->is_in_render_pass && !trail->is_suspending)
        write_value(trail, CELL_FINISHED);
    trail->open = NULL;
}
