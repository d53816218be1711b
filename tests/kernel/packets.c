#include "packets.h"

#include <drm/amdgpu_drm.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define BITS(word, first, count) ((word) >> (first) & ((UINT32_C(1) << (count)) - 1))
/* The one packet whose header does not give its length. */
#define PADDING 0xffff1000

enum opcode
{
    DISPATCH_DIRECT = 0x15,
    DRAW_INDEX_AUTO = 0x2d,
    INDIRECT_BUFFER = 0x3f,
    RELEASE_MEM = 0x49,
    DMA_DATA = 0x50,
};

struct mapping
{
    struct list_node node;
    int fd;
    uint32_t handle;
    uint64_t offset, size, address;
    char *buffer; /* null until a packet needs it */
};

static struct list mappings;

void packets_map(int fd, uint32_t handle, uint64_t offset, uint64_t size, uint64_t address)
{
    struct mapping *mapping = malloc(sizeof(*mapping));

    *mapping = (struct mapping){
        .fd = fd, .handle = handle, .offset = offset, .size = size, .address = address};
    list_append(&mappings, &mapping->node);
}

static struct mapping *find_mapping(uint64_t address)
{
    LIST_FOR_EACH(mapping, &mappings, struct mapping, node)
    {
        if (((address - mapping->address) & AMDGPU_ADDRESS_MASK) < mapping->size)
            return mapping;
    }
    return NULL;
}

/* The shim refuses to go beyond a buffer's last byte, so this ends just inside the last page. */
static size_t length_of(const struct mapping *mapping)
{
    return mapping->offset + mapping->size - (size_t)getpagesize() + 1;
}

void packets_unmap(uint64_t address)
{
    struct mapping *mapping = find_mapping(address);

    if (!mapping)
        return;
    if (mapping->buffer)
        munmap(mapping->buffer, length_of(mapping));
    list_remove(&mappings, &mapping->node);
    free(mapping);
}

/* What would be a page fault ends the test. */
static void *memory_at(uint64_t address)
{
    struct mapping *mapping = find_mapping(address);

    if (!mapping)
    {
        fprintf(stderr, "A packet uses the address %#" PRIx64 ", which is not mapped.\n", address);
        abort();
    }
    if (!mapping->buffer)
    {
        union drm_amdgpu_gem_mmap request = {.in.handle = mapping->handle};

        kernel_pass_on(mapping->fd, DRM_IOCTL_AMDGPU_GEM_MMAP, &request);
        mapping->buffer = mmap(NULL, length_of(mapping), PROT_READ | PROT_WRITE, MAP_SHARED,
                               mapping->fd, (off_t)request.out.addr_ptr);
    }
    if (mapping->buffer == MAP_FAILED)
        abort();
    return mapping->buffer + mapping->offset + ((address - mapping->address) & AMDGPU_ADDRESS_MASK);
}

static void *memory_of(const uint32_t *halves)
{
    return memory_at((uint64_t)halves[1] << 32 | halves[0]);
}

/* Of the four selections of a source or a destination, two mean an address. */
static bool is_address(uint32_t selection)
{
    return selection == 0 || selection == 3;
}

struct stream
{
    const uint32_t *next, *end;
};

static struct stream stream_of(const uint32_t *start, uint32_t words)
{
    return (struct stream){start, start + words};
}

/* A buffer may chain to another, or call one; the processor has two levels. */
static bool run_buffer(struct stream stream)
{
    const uint32_t endless_size = control->kernel.endless_size;
    struct stream caller = {0};

    while (stream.next < stream.end || caller.next)
    {
        const uint32_t *body;
        uint32_t header;

        if (stream.next >= stream.end)
        {
            stream = caller;
            caller = (struct stream){0};
            continue;
        }
        header = *stream.next;
        body = stream.next + 1;
        stream.next += header == PADDING ? 1 : BITS(header, 16, 14) + 2;
        switch (BITS(header, 8, 8))
        {
        case DISPATCH_DIRECT:
        case DRAW_INDEX_AUTO:
            if (endless_size && body[0] == endless_size)
                return false;
            break;
        case INDIRECT_BUFFER:
            if (!BITS(body[2], 20, 1))
                caller = stream;
            stream = stream_of(memory_of(body), BITS(body[2], 0, 20));
            break;
        case RELEASE_MEM:
            if (BITS(body[1], 29, 3) == 1)
                memcpy(memory_of(body + 2), body + 4, sizeof(*body));
            break;
        case DMA_DATA:
            if (is_address(BITS(body[0], 29, 2)) && is_address(BITS(body[0], 20, 2)) &&
                BITS(body[5], 0, 26))
                memmove(memory_of(body + 3), memory_of(body + 1), BITS(body[5], 0, 26));
            break;
        }
    }
    return true;
}

bool packets_run(const struct packets *packets)
{
    for (uint32_t i = 0; i < packets->count; ++i)
    {
        if (!run_buffer(
                stream_of(memory_at(packets->buffers[i].address), packets->buffers[i].words)))
            return false;
    }
    return true;
}
