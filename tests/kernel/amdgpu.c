#include "syncobj.h"

#include <drm/amdgpu_drm.h>
#include <errno.h>
#include <stdlib.h>

/* radv offers VK_EXT_device_fault from 3.55 on. */
#define DRM_MINOR 59
#define LARGE (64 << 20)
#define FAULT_ADDRESS 0x8001dead0000
/* As the GPU's status register has it for a write. */
#define FAULT_STATUS 0x741051

static const struct drm_amdgpu_cs_chunk *chunk_at(const struct drm_amdgpu_cs_in *in, uint32_t index)
{
    return USER_POINTER(const struct drm_amdgpu_cs_chunk,
                        USER_POINTER(uint64_t, in->chunks)[index]);
}

/* Reads or signals the points that the chunks of this kind list. */
static bool use_points(const struct drm_amdgpu_cs_in *in, uint32_t kind, struct fence *fence)
{
    for (uint32_t i = 0; i < in->num_chunks; ++i)
    {
        const struct drm_amdgpu_cs_chunk *chunk = chunk_at(in, i);
        const struct drm_amdgpu_cs_chunk_syncobj *points =
            USER_POINTER(const struct drm_amdgpu_cs_chunk_syncobj, chunk->chunk_data);
        const size_t count = chunk->length_dw * sizeof(uint32_t) / sizeof(*points);

        for (size_t p = 0; chunk->chunk_id == kind && p < count; ++p)
        {
            if (kind == AMDGPU_CHUNK_ID_SYNCOBJ_TIMELINE_SIGNAL)
                syncobj_set(points[p].handle, points[p].point, fence);
            else if (!syncobj_get(points[p].handle, points[p].point, fence))
                return false;
        }
    }
    return true;
}

/* Null for another kind of chunk. */
static const struct drm_amdgpu_cs_chunk_ib *command_buffer_at(const struct drm_amdgpu_cs_in *in,
                                                              uint32_t index)
{
    const struct drm_amdgpu_cs_chunk *chunk = chunk_at(in, index);

    return chunk->chunk_id == AMDGPU_CHUNK_ID_IB
               ? USER_POINTER(const struct drm_amdgpu_cs_chunk_ib, chunk->chunk_data)
               : NULL;
}

/* That of the last command buffer, which leads a gang. */
static struct ring *find_ring(const struct drm_amdgpu_cs_in *in)
{
    for (uint32_t i = in->num_chunks; i--;)
    {
        const struct drm_amdgpu_cs_chunk_ib *ib = command_buffer_at(in, i);

        if (ib)
            return context_ring(in->ctx_id,
                                ib->ip_type == AMDGPU_HW_IP_GFX ? ENGINE_GRAPHICS : ENGINE_COMPUTE,
                                ib->ring);
    }
    return NULL;
}

static struct packets find_packets(const struct drm_amdgpu_cs_in *in)
{
    struct packets packets = {0};

    for (uint32_t i = 0; i < in->num_chunks; ++i)
    {
        const struct drm_amdgpu_cs_chunk_ib *ib = command_buffer_at(in, i);

        if (!ib)
            continue;
        if (packets.count == MAX_PACKET_BUFFERS)
            abort();
        packets.buffers[packets.count++] = (struct packet_buffer){ib->va_start, ib->ib_bytes / 4};
    }
    return packets;
}

static int submit(union drm_amdgpu_cs *request)
{
    struct ring *ring = find_ring(&request->in);
    struct fence fence = {0};
    enum refusal refusal;

    if (!ring || !use_points(&request->in, AMDGPU_CHUNK_ID_SYNCOBJ_TIMELINE_WAIT, &fence))
        return -EINVAL;
    if ((refusal = ring_submit(ring, true, &fence)))
        return refusal == REFUSAL_GUILTY ? -ETIME : -ECANCELED;
    if (control->kernel.runs_packets)
        ring_set_packets(ring, find_packets(&request->in));
    use_points(&request->in, AMDGPU_CHUNK_ID_SYNCOBJ_TIMELINE_SIGNAL, &fence);
    request->out.handle = fence.places[0].sequence;
    return 0;
}

static int use_context(union drm_amdgpu_ctx *request)
{
    if (request->in.op != AMDGPU_CTX_OP_ALLOC_CTX)
        return PASS_ON;
    request->out.alloc.ctx_id = context_create();
    return 0;
}

/* Linux keeps the last fault with the process's address space, and never clears it. */
static int get_info(const struct drm_amdgpu_info *request)
{
    struct drm_amdgpu_info_gpuvm_fault fault = {.addr = FAULT_ADDRESS, .status = FAULT_STATUS};

    if (request->query != AMDGPU_INFO_GPUVM_FAULT)
        return PASS_ON;
    if (control->kernel.fault_address)
        fault.addr = control->kernel.fault_address & AMDGPU_ADDRESS_MASK;
    if (!scheduler_has_faulted())
        fault.addr = fault.status = 0;
    *USER_POINTER(struct drm_amdgpu_info_gpuvm_fault, request->return_pointer) = fault;
    return 0;
}

static int note_mapping(int fd, const struct drm_amdgpu_gem_va *request)
{
    if (request->operation == AMDGPU_VA_OP_MAP && request->map_size >= LARGE)
        control->kernel.large_mapping = request->va_address;
    if (control->kernel.runs_packets && request->operation == AMDGPU_VA_OP_MAP)
        packets_map(fd, request->handle, request->offset_in_bo, request->map_size,
                    request->va_address);
    else if (request->operation == AMDGPU_VA_OP_UNMAP)
        packets_unmap(request->va_address);
    return PASS_ON;
}

static int get_version(int fd, struct drm_version *version)
{
    const int result = kernel_pass_on(fd, DRM_IOCTL_VERSION, version);

    version->version_minor = DRM_MINOR;
    return result;
}

/* The shim has 4 GB, and a fault in its counting keeps each buffer that was mapped exactly once.
 * Two more mappings get it past that. */
static int close_buffer(int fd, const struct drm_gem_close *request)
{
    for (int i = 0; i < 2 && request->handle; ++i)
        kernel_pass_on(fd, DRM_IOCTL_AMDGPU_GEM_MMAP,
                       &(union drm_amdgpu_gem_mmap){.in.handle = request->handle});
    return PASS_ON;
}

int amdgpu_ioctl(int fd, unsigned int request, void *argument)
{
    switch (_IOC_NR(request))
    {
    case _IOC_NR(DRM_IOCTL_AMDGPU_CS):
        return submit(argument);
    case _IOC_NR(DRM_IOCTL_AMDGPU_CTX):
        return use_context(argument);
    case _IOC_NR(DRM_IOCTL_AMDGPU_INFO):
        return get_info(argument);
    case _IOC_NR(DRM_IOCTL_AMDGPU_GEM_VA):
        return note_mapping(fd, argument);
    case _IOC_NR(DRM_IOCTL_VERSION):
        return get_version(fd, argument);
    case _IOC_NR(DRM_IOCTL_GEM_CLOSE):
        return close_buffer(fd, argument);
    default:
        return PASS_ON;
    }
}
