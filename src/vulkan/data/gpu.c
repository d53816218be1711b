#include "vulkan/data/gpu.h"

struct directory gpus, gpu_queues;

const void *find_in_chain(const void *chain, VkStructureType type)
{
    const VkBaseInStructure *link = chain;

    while (link && link->sType != type)
        link = link->pNext;
    return link;
}
