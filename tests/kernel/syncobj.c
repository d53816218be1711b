#include "syncobj.h"

#include <drm/drm.h>
#include <errno.h>
#include <linux/sync_file.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#define MAX_SYNCOBJS (1 << 18)

struct point
{
    struct list_node node;
    uint64_t value;
    struct fence fence; /* includes those of the earlier points */
};

static struct syncobj
{
    struct list points;
    uint32_t next_free;
} syncobjs[MAX_SYNCOBJS];
static uint32_t highest_handle, first_free;

static const struct fence signalled;

static struct point *point_at(struct list_node *node)
{
    return LIST_ITEM(node, struct point, node);
}

static void clear(uint32_t handle)
{
    LIST_FOR_EACH(point, &syncobjs[handle].points, struct point, node)
        free(point);
    syncobjs[handle].points = (struct list){0};
}

static const struct fence *find(uint32_t handle, uint64_t value)
{
    const struct list *points = &syncobjs[handle].points;

    if (!value)
        return points->last ? &point_at(points->last)->fence : NULL;
    LIST_FOR_EACH(point, points, struct point, node)
    {
        if (point->value >= value)
            return &point->fence;
    }
    return NULL;
}

bool syncobj_get(uint32_t handle, uint64_t point, struct fence *fence)
{
    const struct fence *found = find(handle, point);

    if (found)
        fence_merge(fence, found);
    return found;
}

/* Of the points that have signalled, the last stands for all. */
static void forget_old_points(struct list *points)
{
    LIST_FOR_EACH(point, points, struct point, node)
    {
        if (!point->node.next || !fence_has_signalled(&point_at(point->node.next)->fence))
            return;
        list_remove(points, &point->node);
        free(point);
    }
}

void syncobj_set(uint32_t handle, uint64_t point, const struct fence *fence)
{
    struct point *added = calloc(1, sizeof(*added));
    struct list *points = &syncobjs[handle].points;

    added->value = point;
    fence_merge(&added->fence, fence);
    if (!point)
        clear(handle);
    if (points->last)
    {
        added->value = MAX(point, point_at(points->last)->value);
        fence_merge(&added->fence, &point_at(points->last)->fence);
    }
    list_append(points, &added->node);
    forget_old_points(points);
    kernel_wake();
}

static uint64_t value_of(uint32_t handle, bool counts_submitted)
{
    uint64_t value = 0;

    LIST_FOR_EACH(point, &syncobjs[handle].points, struct point, node)
    {
        if (counts_submitted || fence_has_signalled(&point->fence))
            value = point->value;
    }
    return value;
}

static int wait_for(struct drm_syncobj_timeline_wait *wait)
{
    const uint32_t *handles = USER_POINTER(const uint32_t, wait->handles);
    const uint64_t *points = USER_POINTER(const uint64_t, wait->points);

    for (int64_t next = scheduler_advance();; next = scheduler_advance())
    {
        uint32_t done = 0;

        for (uint32_t i = wait->count_handles; i--;)
        {
            const struct fence *fence = find(handles[i], points ? points[i] : 0);

            if (!fence || !(wait->flags & DRM_SYNCOBJ_WAIT_FLAGS_WAIT_AVAILABLE ||
                            fence_has_signalled(fence)))
                continue;
            ++done;
            wait->first_signaled = i;
        }
        if (wait->flags & DRM_SYNCOBJ_WAIT_FLAGS_WAIT_ALL ? done == wait->count_handles : done)
            return 0;
        if (wait->timeout_nsec <= kernel_now())
            return -ETIME;
        kernel_sleep_until(MIN(next, wait->timeout_nsec));
    }
}

static int wait_for_binary(struct drm_syncobj_wait *wait)
{
    struct drm_syncobj_timeline_wait timeline = {
        .handles = wait->handles,
        .timeout_nsec = wait->timeout_nsec,
        .count_handles = wait->count_handles,
        .flags = wait->flags,
    };
    const int result = wait_for(&timeline);

    wait->first_signaled = timeline.first_signaled;
    return result;
}

static int create(struct drm_syncobj_create *request)
{
    if ((request->handle = first_free))
        first_free = syncobjs[first_free].next_free;
    else if (highest_handle + 1 < MAX_SYNCOBJS)
        request->handle = ++highest_handle;
    else
        return -ENOMEM;
    if (request->flags & DRM_SYNCOBJ_CREATE_SIGNALED)
        syncobj_set(request->handle, 0, &signalled);
    return 0;
}

static int destroy(const struct drm_syncobj_destroy *request)
{
    clear(request->handle);
    syncobjs[request->handle].next_free = first_free;
    first_free = request->handle;
    return 0;
}

static int change_binary(const struct drm_syncobj_array *array, bool signals)
{
    for (uint32_t i = 0; i < array->count_handles; ++i)
    {
        const uint32_t handle = USER_POINTER(const uint32_t, array->handles)[i];

        if (signals)
            syncobj_set(handle, 0, &signalled);
        else
            clear(handle);
    }
    return 0;
}

static int use_timelines(const struct drm_syncobj_timeline_array *array, bool signals)
{
    uint64_t *points = USER_POINTER(uint64_t, array->points);

    for (uint32_t i = 0; i < array->count_handles; ++i)
    {
        const uint32_t handle = USER_POINTER(const uint32_t, array->handles)[i];

        if (signals)
            syncobj_set(handle, points[i], &signalled);
        else
            points[i] = value_of(handle, array->flags & DRM_SYNCOBJ_QUERY_FLAGS_LAST_SUBMITTED);
    }
    return 0;
}

static int transfer(const struct drm_syncobj_transfer *request)
{
    struct fence fence = {0};

    if (!syncobj_get(request->src_handle, request->src_point, &fence))
        return -EINVAL;
    syncobj_set(request->dst_handle, request->dst_point, &fence);
    return 0;
}

/* A sync file is a file in memory that holds the fence. */
static int write_file(const struct fence *fence, int32_t *fd)
{
    *fd = memfd_create("fence", MFD_CLOEXEC);
    return write(*fd, fence, sizeof(*fence)) == sizeof(*fence) ? 0 : -errno;
}

static struct fence read_file(int fd)
{
    struct fence fence;

    return pread(fd, &fence, sizeof(fence), 0) == sizeof(fence) ? fence : signalled;
}

/* Only sync files: the objects themselves cannot be shared. */
static int export_file(struct drm_syncobj_handle *request)
{
    struct fence fence = {0};

    return request->flags && syncobj_get(request->handle, 0, &fence)
               ? write_file(&fence, &request->fd)
               : -EINVAL;
}

static int import_file(const struct drm_syncobj_handle *request)
{
    const struct fence fence = read_file(request->fd);

    if (!request->flags)
        return -EINVAL;
    syncobj_set(request->handle, 0, &fence);
    return 0;
}

static int merge_files(int fd, struct sync_merge_data *request)
{
    const struct fence other = read_file(request->fd2);
    struct fence fence = read_file(fd);

    fence_merge(&fence, &other);
    return write_file(&fence, &request->fence);
}

/* By number alone, as the structures have grown over time. */
int syncobj_ioctl(int fd, unsigned int request, void *argument)
{
    if (request == SYNC_IOC_MERGE)
        return merge_files(fd, argument);
    switch (_IOC_NR(request))
    {
    case _IOC_NR(DRM_IOCTL_SYNCOBJ_CREATE):
        return create(argument);
    case _IOC_NR(DRM_IOCTL_SYNCOBJ_DESTROY):
        return destroy(argument);
    case _IOC_NR(DRM_IOCTL_SYNCOBJ_RESET):
        return change_binary(argument, false);
    case _IOC_NR(DRM_IOCTL_SYNCOBJ_SIGNAL):
        return change_binary(argument, true);
    case _IOC_NR(DRM_IOCTL_SYNCOBJ_QUERY):
        return use_timelines(argument, false);
    case _IOC_NR(DRM_IOCTL_SYNCOBJ_TIMELINE_SIGNAL):
        return use_timelines(argument, true);
    case _IOC_NR(DRM_IOCTL_SYNCOBJ_WAIT):
        return wait_for_binary(argument);
    case _IOC_NR(DRM_IOCTL_SYNCOBJ_TIMELINE_WAIT):
        return wait_for(argument);
    case _IOC_NR(DRM_IOCTL_SYNCOBJ_TRANSFER):
        return transfer(argument);
    case _IOC_NR(DRM_IOCTL_SYNCOBJ_HANDLE_TO_FD):
        return export_file(argument);
    case _IOC_NR(DRM_IOCTL_SYNCOBJ_FD_TO_HANDLE):
        return import_file(argument);
    default:
        return PASS_ON;
    }
}
