#include "scheduler.h"

#include <stdlib.h>

#define MAX_CONTEXTS 65536
#define NS_PER_US INT64_C(1000)
#define USUAL_JOB_US 200
#define USUAL_TIMEOUT_MS 10000
/* Nothing tells us when the test writes to the control file. */
#define CONTROL_POLL_NS 2000000

struct context
{
    struct fault_device *device;
    uint32_t generation; /* it is lost once the GPU's has moved on */
    struct list rings;
};

struct ring
{
    struct list_node node, busy_node;
    struct context *context;
    enum engine engine;
    uint32_t index;
    bool is_guilty;
    struct list jobs;
    uint64_t submitted, ended;
    int64_t idle_since;
};

struct job
{
    struct list_node node;
    struct fence dependency;
    int64_t submit_time, length;
    bool has_commands, hangs;
    struct packets packets; /* none once they have run */
};

static struct context *contexts[MAX_CONTEXTS];
static uint32_t context_count, gpu_generation, hangs_seen;
static struct list busy_rings;
static bool has_faulted;

static bool is_reached(const struct place *place)
{
    return place->ring->ended >= place->sequence;
}

bool fence_has_signalled(const struct fence *fence)
{
    for (uint32_t i = 0; i < fence->count; ++i)
    {
        if (!is_reached(&fence->places[i]))
            return false;
    }
    return true;
}

void fence_merge(struct fence *fence, const struct fence *other)
{
    for (const struct place *place = other->places; place < other->places + other->count; ++place)
    {
        uint32_t i = 0;

        if (is_reached(place))
            continue;
        while (i < fence->count && fence->places[i].ring != place->ring)
            ++i;
        if (i == MAX_FENCE_RINGS)
            abort();
        if (i == fence->count)
            fence->places[fence->count++] = *place;
        fence->places[i].sequence = MAX(fence->places[i].sequence, place->sequence);
    }
}

static uint32_t generation(void)
{
    return gpu_generation + control->kernel.resets;
}

static bool is_lost(const struct context *context)
{
    return context->generation != generation() || context->device->is_lost;
}

uint32_t context_create(void)
{
    struct context *context = calloc(1, sizeof(*context));

    if (++context_count == MAX_CONTEXTS)
        abort();
    /* The layer is in the middle of creating the device of this number. */
    context->device = &control->devices[control->device_count % FAULT_DEVICE_SLOTS];
    context->generation = generation();
    contexts[context_count] = context;
    return context_count;
}

struct ring *context_ring(uint32_t context, enum engine engine, uint32_t index)
{
    struct ring *created;

    LIST_FOR_EACH(ring, &contexts[context]->rings, struct ring, node)
    {
        if (ring->engine == engine && ring->index == index)
            return ring;
    }
    created = malloc(sizeof(*created));
    *created = (struct ring){.context = contexts[context], .engine = engine, .index = index};
    list_append(&contexts[context]->rings, &created->node);
    return created;
}

static bool is_to_hang(const struct ring *ring)
{
    if (ring->context->device->work == WORK_HANGS)
        return true;
    if (hangs_seen == control->kernel.hangs ||
        (control->kernel.hang_is_on_compute && ring->engine != ENGINE_COMPUTE))
        return false;
    ++hangs_seen;
    return true;
}

static int64_t job_length(const struct ring *ring)
{
    const uint32_t us =
        ring->engine == ENGINE_COMPUTE ? control->kernel.compute_job_us : control->kernel.job_us;

    return (us ? us : USUAL_JOB_US) * NS_PER_US;
}

enum refusal ring_submit(struct ring *ring, bool has_commands, struct fence *fence)
{
    struct fault_device *device = ring->context->device;
    struct job *job;

    if (ring->is_guilty || is_lost(ring->context))
        return ring->is_guilty ? REFUSAL_GUILTY : REFUSAL_INNOCENT;
    job = malloc(sizeof(*job));
    *job = (struct job){
        .dependency = *fence,
        .submit_time = kernel_now(),
        .length = has_commands ? job_length(ring) : 0,
        .has_commands = has_commands,
        .hangs = has_commands && is_to_hang(ring),
    };
    device->hung_jobs += job->hangs;
    control->kernel.hung += job->hangs;
    device->running += has_commands;
    if (!ring->jobs.first)
        list_append(&busy_rings, &ring->busy_node);
    list_append(&ring->jobs, &job->node);
    *fence = (struct fence){1, {{ring, ++ring->submitted}}};
    kernel_wake();
    return REFUSAL_NONE;
}

void ring_set_packets(struct ring *ring, struct packets packets)
{
    CONTAINER_OF(ring->jobs.last, struct job, node)->packets = packets;
}

static void end_first_job(struct ring *ring, int64_t time)
{
    struct job *job = CONTAINER_OF(ring->jobs.first, struct job, node);

    ring->context->device->running -= job->has_commands;
    ring->idle_since = time;
    ++ring->ended;
    if ((ring->jobs.first = job->node.next))
    {
        ring->jobs.first->previous = NULL;
    }
    else
    {
        ring->jobs.last = NULL;
        list_remove(&busy_rings, &ring->busy_node);
    }
    free(job);
}

static int64_t start_of(const struct ring *ring, const struct job *job)
{
    int64_t start = MAX(job->submit_time, ring->idle_since);

    for (uint32_t i = 0; i < job->dependency.count; ++i)
        start = MAX(start, job->dependency.places[i].ring->idle_since);
    return start;
}

static int64_t time_to_kill(const struct ring *ring, const struct job *job)
{
    const uint32_t ms = control->kernel.timeout_ms;

    if (control->kernel.hang_is_page_fault && ring->engine == ENGINE_CHANNEL)
        return job->length;
    return (ms ? ms : USUAL_TIMEOUT_MS) * NS_PER_US * 1000;
}

static void kill_ring(struct ring *ring)
{
    ring->is_guilty = true;
    has_faulted |= control->kernel.hang_is_page_fault;
    gpu_generation += control->kernel.hang_resets_gpu;
    ++control->kernel.kills;
}

static bool run_packets(struct job *job)
{
    const bool has_ended = packets_run(&job->packets);

    job->packets.count = 0;
    return has_ended;
}

/* Moves the ring's first job on if its time has come, and otherwise returns that time. */
static int64_t advance_ring(struct ring *ring, int64_t now)
{
    struct job *job = CONTAINER_OF(ring->jobs.first, struct job, node);
    const bool hangs = job->hangs && ring->context->device->work != WORK_FINISHED;
    int64_t end = now;

    if (!fence_has_signalled(&job->dependency))
        return NEVER;
    if (!ring->is_guilty && !is_lost(ring->context))
    {
        if ((end = start_of(ring, job) + (hangs ? time_to_kill(ring, job) : job->length)) > now)
            return end;
        if (hangs)
        {
            kill_ring(ring);
        }
        else if (!run_packets(job))
        {
            job->hangs = true;
            return 0;
        }
    }
    end_first_job(ring, end);
    return 0;
}

int64_t scheduler_advance(void)
{
    int64_t next = 0, now;

    if (!busy_rings.first)
        return NEVER;
    now = kernel_now();
    while (!next)
    {
        next = now + CONTROL_POLL_NS;
        LIST_FOR_EACH(ring, &busy_rings, struct ring, busy_node)
        {
            const int64_t time = advance_ring(ring, now);

            next = MIN(next, time);
        }
    }
    return next;
}

bool scheduler_has_faulted(void)
{
    return has_faulted;
}
