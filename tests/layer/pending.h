/* The submits that may still run, for all that the program has been told. A loss ends none of them.
 * Only a wait for one does, for it and for those before it: lavapipe has one queue. */
#pragma once

#include "layer.h"

#define MAX_SIGNALS 16

struct pending
{
    struct list_node node;
    uint64_t number;
    bool is_real; /* lavapipe has it */
    VkFence fence;
    uint32_t signal_count, buffer_count;
    struct
    {
        VkSemaphore semaphore;
        uint64_t value;
    } signals[MAX_SIGNALS];
    VkCommandBuffer buffers[];
};

/* What a wait is for. A number of 0 is nothing that is pending. */
struct cover
{
    uint64_t number;
    bool is_real;
};

struct pending *pending_create(VkFence fence, uint32_t most_buffers);
void pending_add_signal(struct pending *pending, VkSemaphore semaphore, uint64_t value);
/* Takes it over. */
void pending_add(struct device *device, struct pending *pending);

struct cover pending_for_fences(struct device *device, uint32_t count, const VkFence *fences);
struct cover pending_for_values(struct device *device, uint32_t count,
                                const VkSemaphore *semaphores, const uint64_t *values);
/* The last that a semaphore of this value has passed. */
struct cover pending_up_to_value(struct device *device, VkSemaphore semaphore, uint64_t value);
struct cover pending_for_all(struct device *device);
void pending_end(struct device *device, struct cover cover);

/* Whether one of them has this command buffer, or signals this semaphore. */
bool pending_has_buffer(struct device *device, VkCommandBuffer buffer);
bool pending_has_semaphore(struct device *device, VkSemaphore semaphore);
