#include "syncobj.h"

#include <drm/nouveau_drm.h>
#include <errno.h>

static bool get_points(uint32_t count, uint64_t address, struct fence *fence)
{
    const struct drm_nouveau_sync *points = USER_POINTER(const struct drm_nouveau_sync, address);

    for (uint32_t i = 0; i < count; ++i)
    {
        if (!syncobj_get(points[i].handle, points[i].timeline_value, fence))
            return false;
    }
    return true;
}

static int set_points(uint32_t count, uint64_t address, const struct fence *fence)
{
    const struct drm_nouveau_sync *points = USER_POINTER(const struct drm_nouveau_sync, address);

    for (uint32_t i = 0; i < count; ++i)
        syncobj_set(points[i].handle, points[i].timeline_value, fence);
    return 0;
}

static int execute(const struct drm_nouveau_exec *request)
{
    struct fence fence = {0};

    if (!get_points(request->wait_count, request->wait_ptr, &fence))
        return -EINVAL;
    if (ring_submit(context_ring(request->channel, ENGINE_CHANNEL, 0), request->push_count, &fence))
        return -ENODEV;
    return set_points(request->sig_count, request->sig_ptr, &fence);
}

static int bind_memory(const struct drm_nouveau_vm_bind *request)
{
    struct fence fence = {0};

    if (!get_points(request->wait_count, request->wait_ptr, &fence))
        return -EINVAL;
    return set_points(request->sig_count, request->sig_ptr, &fence);
}

static int create_channel(int fd, struct drm_nouveau_channel_alloc *request)
{
    const int result = kernel_pass_on(fd, DRM_IOCTL_NOUVEAU_CHANNEL_ALLOC, request);

    request->channel = (int32_t)context_create();
    return result;
}

/* The shim complains of the parameters that are newer than it is. NVK does without them. */
static int get_parameter(const struct drm_nouveau_getparam *request)
{
    return request->param >= NOUVEAU_GETPARAM_EXEC_PUSH_MAX ? -EINVAL : PASS_ON;
}

int nouveau_ioctl(int fd, unsigned int request, void *argument)
{
    switch (_IOC_NR(request))
    {
    case _IOC_NR(DRM_IOCTL_NOUVEAU_EXEC):
        return execute(argument);
    case _IOC_NR(DRM_IOCTL_NOUVEAU_VM_BIND):
        return bind_memory(argument);
    case _IOC_NR(DRM_IOCTL_NOUVEAU_CHANNEL_ALLOC):
        return create_channel(fd, argument);
    case _IOC_NR(DRM_IOCTL_NOUVEAU_GETPARAM):
        return get_parameter(argument);
    default:
        return PASS_ON;
    }
}
