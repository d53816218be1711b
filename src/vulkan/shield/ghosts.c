#include "vulkan/shield/ghosts.h"

/* The backend may still write to an older, smaller one, so all stay until the end. */
struct scratch
{
    struct scratch *older;
    VkDeviceSize size;
    _Alignas(4096) char bytes[];
};

/* Guards each gpu's "scratch" and "largest_memory". */
static struct lock lock;

void ghosts_note_size(struct gpu *gpu, VkDeviceSize size)
{
    lock_acquire(&lock);
    gpu->largest_memory = MAX(gpu->largest_memory, size);
    lock_release(&lock);
}

void *ghosts_map(struct gpu *gpu)
{
    struct scratch *scratch;

    lock_acquire(&lock);
    scratch = gpu->scratch;
    if ((!scratch || scratch->size < gpu->largest_memory) &&
        (scratch = VirtualAlloc(NULL, sizeof(*scratch) + (size_t)gpu->largest_memory,
                                MEM_RESERVE | MEM_COMMIT, PAGE_READWRITE)))
    {
        scratch->older = gpu->scratch;
        scratch->size = gpu->largest_memory;
        gpu->scratch = scratch;
    }
    lock_release(&lock);
    return scratch ? scratch->bytes : NULL;
}

VkDeviceAddress ghosts_new_address(void)
{
    /* Above what a GPU has, and further apart than any buffer is long. */
    static _Atomic VkDeviceAddress next = UINT64_C(1) << 48;

    return atomic_fetch_add(&next, UINT64_C(1) << 36);
}

void ghosts_cleanup(struct gpu *gpu)
{
    for (struct scratch *scratch; (scratch = gpu->scratch);)
    {
        gpu->scratch = scratch->older;
        VirtualFree(scratch, 0, MEM_RELEASE);
    }
}
