#include "vulkan/data/gpu.h"

struct directory gpus, gpu_queues;

const void *find_in_chain(const void *chain, VkStructureType type)
{
    const VkBaseInStructure *link = chain;

    while (link && link->sType != type)
        link = link->pNext;
    return link;
}

void queue_lock_for_wait(struct queue *queue)
{
    lock_acquire(&queue->lock);
    queue->is_waiting = true;
}

void queue_unlock_after_wait(struct queue *queue)
{
    queue->is_waiting = false;
    lock_release(&queue->lock);
}
