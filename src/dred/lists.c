#include "dred/lists.h"

#include "com/parameters.h"
#include "dred/executions.h"
#include "dred/operations.h"
#include "dred/trail.h"
#include "loader/query.h"
#include "loader/vtable.h"

static struct hook_set list_set, queue_set;

#define REAL(iface) ORIGINALS(list_set, List, iface)

static struct trail *find_open(const List *iface)
{
    struct trail *trail = trail_find(iface);

    return trail && trail->open ? trail : NULL;
}

#define DEFINE_DRAW(since, method, op, ...)                                                        \
    static __attribute__((noinline)) void STDMETHODCALLTYPE slow_##method(List *iface,             \
                                                                          PARAMETERS(__VA_ARGS__)) \
    {                                                                                              \
        struct trail *trail = find_open(iface);                                                    \
        if (trail)                                                                                 \
            trail_add_draw(trail, op);                                                             \
        REAL(iface)->method(iface, ARGUMENTS(__VA_ARGS__));                                        \
    }                                                                                              \
    static void STDMETHODCALLTYPE hook_##method(List *iface, PARAMETERS(__VA_ARGS__))              \
    {                                                                                              \
        struct trail *trail = trail_find_cached(iface);                                            \
        if (UNLIKELY(!trail || !trail_try_add_draw(trail, op)))                                    \
            slow_##method(iface, ARGUMENTS(__VA_ARGS__));                                          \
        else                                                                                       \
            trail->methods->method(iface, ARGUMENTS(__VA_ARGS__));                                 \
    }
DRAWS(DEFINE_DRAW)

/* The trail is shut meanwhile, as vkd3d-proton plays a bundle through the list's own methods. */
#define DEFINE_WORK(since, method, op, ...)                                           \
    static void STDMETHODCALLTYPE hook_##method(List *iface, PARAMETERS(__VA_ARGS__)) \
    {                                                                                 \
        struct trail *trail = find_open(iface);                                       \
        if (trail)                                                                    \
        {                                                                             \
            trail_add_work(trail, op);                                                \
            trail->open = NULL;                                                       \
        }                                                                             \
        REAL(iface)->method(iface, ARGUMENTS(__VA_ARGS__));                           \
        if (trail)                                                                    \
            trail->open = trail->recording;                                           \
    }
OTHER_WORK(DEFINE_WORK)

static void add_marker(List *iface, uint8_t op, UINT encoding, const void *data, UINT size)
{
    struct trail *trail = find_open(iface);

    if (trail)
        trail_add_marker(trail, op, encoding, data, size);
}

static void STDMETHODCALLTYPE set_marker(List *iface, UINT encoding, const void *data, UINT size)
{
    add_marker(iface, OP(SETMARKER), encoding, data, size);
    REAL(iface)->SetMarker(iface, encoding, data, size);
}

static void STDMETHODCALLTYPE begin_event(List *iface, UINT encoding, const void *data, UINT size)
{
    add_marker(iface, OP(BEGINEVENT), encoding, data, size);
    REAL(iface)->BeginEvent(iface, encoding, data, size);
}

static void STDMETHODCALLTYPE end_event(List *iface)
{
    add_marker(iface, OP(ENDEVENT), 0, NULL, 0);
    REAL(iface)->EndEvent(iface);
}

static void STDMETHODCALLTYPE set_render_targets(List *iface, UINT count,
                                                 const D3D12_CPU_DESCRIPTOR_HANDLE *targets,
                                                 BOOL is_range,
                                                 const D3D12_CPU_DESCRIPTOR_HANDLE *depth)
{
    struct trail *trail = find_open(iface);

    if (trail)
        trail_end_draws(trail);
    REAL(iface)->OMSetRenderTargets(iface, count, targets, is_range, depth);
}

static void STDMETHODCALLTYPE begin_render_pass(List *iface, UINT count,
                                                const D3D12_RENDER_PASS_RENDER_TARGET_DESC *targets,
                                                const D3D12_RENDER_PASS_DEPTH_STENCIL_DESC *depth,
                                                D3D12_RENDER_PASS_FLAGS flags)
{
    struct trail *trail = find_open(iface);

    if (trail)
        trail_begin_render_pass(trail, flags);
    REAL(iface)->BeginRenderPass(iface, count, targets, depth, flags);
}

static void STDMETHODCALLTYPE end_render_pass(List *iface)
{
    struct trail *trail = find_open(iface);

    REAL(iface)->EndRenderPass(iface);
    if (!trail)
        return;
    trail->is_in_render_pass = false;
    trail_end_draws(trail);
}

static HRESULT STDMETHODCALLTYPE close_list(List *iface)
{
    struct trail *trail = find_open(iface);

    if (trail)
        trail_close(trail);
    return REAL(iface)->Close(iface);
}

static HRESULT STDMETHODCALLTYPE reset_list(List *iface, ID3D12CommandAllocator *allocator,
                                            ID3D12PipelineState *pipeline)
{
    const HRESULT hr = REAL(iface)->Reset(iface, allocator, pipeline);
    struct trail *trail = SUCCEEDED(hr) ? trail_find(iface) : NULL;

    if (trail)
        trail_begin(trail);
    return hr;
}

#define ENTRY(since, method, ...) \
    HOOK(List, ID3D12GraphicsCommandList##since, method, hook_##method),
static const struct hook list_hooks[] = {
    HOOK(List, ID3D12GraphicsCommandList, Close, close_list),
    HOOK(List, ID3D12GraphicsCommandList, Reset, reset_list),
    HOOK(List, ID3D12GraphicsCommandList, SetMarker, set_marker),
    HOOK(List, ID3D12GraphicsCommandList, BeginEvent, begin_event),
    HOOK(List, ID3D12GraphicsCommandList, EndEvent, end_event),
    HOOK(List, ID3D12GraphicsCommandList, OMSetRenderTargets, set_render_targets),
    HOOK(List, ID3D12GraphicsCommandList4, BeginRenderPass, begin_render_pass),
    HOOK(List, ID3D12GraphicsCommandList4, EndRenderPass, end_render_pass),
    DRAWS(ENTRY) OTHER_WORK(ENTRY)};
static struct hook_set list_set = HOOK_SET(list_hooks);

static void STDMETHODCALLTYPE execute_lists(ID3D12CommandQueue *iface, UINT count,
                                            ID3D12CommandList *const *lists)
{
    struct label *queue = trail_find_queue(iface);

    for (UINT i = 0; queue && lists && i < count; ++i)
    {
        struct trail *trail = trail_find((List *)lists[i]);

        /* One that ends in a suspended pass cannot say that it has finished. */
        if (!trail || !trail->recording || trail->open || trail->is_suspending ||
            trail->label.dred != queue->dred)
            continue;
        lock_acquire(&queue->dred->lock);
        executions_retire(queue->dred);
        executions_add(queue->dred, &(struct execution){
                                        .recording = trail->recording,
                                        .list = (ID3D12GraphicsCommandList *)lists[i],
                                        .queue = iface,
                                        .list_name = trail->label.name,
                                        .queue_name = queue->name,
                                    });
        lock_release(&queue->dred->lock);
    }
    ORIGINALS(queue_set, ID3D12CommandQueue, iface)->ExecuteCommandLists(iface, count, lists);
}

static const struct hook queue_hooks[] = {
    HOOK(ID3D12CommandQueue, ID3D12CommandQueue, ExecuteCommandLists, execute_lists),
};
static struct hook_set queue_set = HOOK_SET(queue_hooks);

void lists_adopt_list(struct dred *dred, IUnknown *object, bool is_open)
{
    List *iface = (List *)peek_interface(object, &IID_ID3D12GraphicsCommandList);
    struct trail *trail;

    /* A bundle is one operation of the list that executes it. */
    if (iface && ID3D12GraphicsCommandList7_GetType(iface) != D3D12_COMMAND_LIST_TYPE_BUNDLE &&
        SUCCEEDED(vtable_patch(&list_set, iface)) &&
        (trail = trail_create(dred, iface, REAL(iface))) && is_open)
        trail_begin(trail);
}

void lists_adopt_queue(struct dred *dred, IUnknown *object)
{
    ID3D12CommandQueue *iface =
        (ID3D12CommandQueue *)peek_interface(object, &IID_ID3D12CommandQueue);

    if (iface && SUCCEEDED(vtable_patch(&queue_set, iface)))
        trail_label_queue(dred, iface);
}
