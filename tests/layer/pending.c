#include "pending.h"

#include <stdlib.h>

struct pending *pending_create(VkFence fence, uint32_t most_buffers)
{
    struct pending *pending = calloc(1, sizeof(*pending) + most_buffers * sizeof(VkCommandBuffer));

    pending->fence = fence;
    return pending;
}

void pending_add_signal(struct pending *pending, VkSemaphore semaphore, uint64_t value)
{
    if (pending->signal_count == MAX_SIGNALS)
        abort();
    pending->signals[pending->signal_count].semaphore = semaphore;
    pending->signals[pending->signal_count++].value = value;
}

void pending_add(struct device *device, struct pending *pending)
{
    static _Atomic uint64_t count;

    if (has_kernel)
    {
        free(pending);
        return;
    }
    pthread_mutex_lock(&device->list_mutex);
    pending->number = ++count;
    list_append(&device->pending, &pending->node);
    device->state->running += pending->buffer_count != 0;
    pthread_mutex_unlock(&device->list_mutex);
}

/* The highest value that it gives the semaphore, or false. */
static bool signals(const struct pending *pending, VkSemaphore semaphore, uint64_t *value)
{
    bool found = false;

    *value = 0;
    for (uint32_t i = 0; i < pending->signal_count; ++i)
    {
        if (pending->signals[i].semaphore == semaphore)
        {
            *value = MAX(*value, pending->signals[i].value);
            found = true;
        }
    }
    return found;
}

static void extend(struct cover *cover, const struct pending *pending)
{
    if (pending->number > cover->number)
        *cover = (struct cover){pending->number, pending->is_real};
}

struct cover pending_for_fences(struct device *device, uint32_t count, const VkFence *fences)
{
    struct cover cover = {0};

    pthread_mutex_lock(&device->list_mutex);
    LIST_FOR_EACH(pending, &device->pending, struct pending, node)
    {
        for (uint32_t i = 0; i < count; ++i)
        {
            if (fences[i] && pending->fence == fences[i])
                extend(&cover, pending);
        }
    }
    pthread_mutex_unlock(&device->list_mutex);
    return cover;
}

struct cover pending_up_to_value(struct device *device, VkSemaphore semaphore, uint64_t value)
{
    struct cover cover = {0};
    uint64_t signalled;

    pthread_mutex_lock(&device->list_mutex);
    LIST_FOR_EACH(pending, &device->pending, struct pending, node)
    {
        if (signals(pending, semaphore, &signalled) && signalled <= value)
            extend(&cover, pending);
    }
    pthread_mutex_unlock(&device->list_mutex);
    return cover;
}

struct cover pending_for_values(struct device *device, uint32_t count,
                                const VkSemaphore *semaphores, const uint64_t *values)
{
    struct cover cover = {0};

    for (uint32_t i = 0; i < count; ++i)
    {
        const struct cover one = pending_up_to_value(device, semaphores[i], values[i]);

        if (one.number > cover.number)
            cover = one;
    }
    return cover;
}

struct cover pending_for_all(struct device *device)
{
    struct cover cover = {0};

    pthread_mutex_lock(&device->list_mutex);
    if (device->pending.last)
        extend(&cover, CONTAINER_OF(device->pending.last, struct pending, node));
    pthread_mutex_unlock(&device->list_mutex);
    return cover;
}

void pending_end(struct device *device, struct cover cover)
{
    pthread_mutex_lock(&device->list_mutex);
    LIST_FOR_EACH(pending, &device->pending, struct pending, node)
    {
        if (pending->number > cover.number)
            break;
        list_remove(&device->pending, &pending->node);
        device->state->running -= pending->buffer_count != 0;
        free(pending);
    }
    pthread_mutex_unlock(&device->list_mutex);
}

bool pending_has_buffer(struct device *device, VkCommandBuffer buffer)
{
    bool found = false;

    pthread_mutex_lock(&device->list_mutex);
    LIST_FOR_EACH(pending, &device->pending, struct pending, node)
    {
        for (uint32_t i = 0; i < pending->buffer_count; ++i)
            found |= pending->buffers[i] == buffer;
    }
    pthread_mutex_unlock(&device->list_mutex);
    return found;
}

bool pending_has_semaphore(struct device *device, VkSemaphore semaphore)
{
    return pending_up_to_value(device, semaphore, UINT64_MAX).number;
}
