#include "vulkan/shield/thunks.h"

#include "base/macros.h"
#include "base/os.h"

#include <string.h>

static const struct family
{
    const char *prefix;
    bool starts_recording;
} families[] = {
    {"vkBeginCommandBuffer", true},
    {"vkResetCommandBuffer", true},
    {"vkCmd", false},
    {"vkEndCommandBuffer", false},
    /* These have the device first, and only use an object that may be a ghost. */
    {"vkFlushMappedMemoryRanges", false},
    {"vkGetDescriptorEXT", false},
    {"vkGetImageViewAddress", false},
    {"vkGetImageViewHandle", false},
    {"vkImportSemaphore", false},
    {"vkInvalidateMappedMemoryRanges", false},
    {"vkLatencySleep", false},
    {"vkResetEvent", false},
    {"vkSetDebugUtilsObject", false},
    {"vkSetDeviceMemoryPriority", false},
    {"vkSetEvent", false},
    {"vkSignalSemaphore", false},
    {"vkUnmapMemory", false},
};

atomic_uint watch_total, watch_counts[WATCH_BUCKETS];

/* Guards the next three variables. A thunk's entries do not change once it has been handed out. */
static struct lock lock;
PFN_vkVoidFunction thunk_targets[THUNK_COUNT];
static bool starts_recording[THUNK_COUNT];
static size_t used;

static const struct family *find_family(const char *name)
{
    for (const struct family *family = families; family < families + ARRAY_SIZE(families); ++family)
    {
        if (name[2] == family->prefix[2] && !strncmp(name, family->prefix, strlen(family->prefix)))
            return family;
    }
    return NULL;
}

PFN_vkVoidFunction thunk_for(const char *name, PFN_vkVoidFunction real)
{
    const struct family *family = find_family(name);
    size_t i = 0;

    if (!family)
        return NULL;
    lock_acquire(&lock);
    while (i < used && thunk_targets[i] != real)
        ++i;
    if (i == used && i < THUNK_COUNT)
    {
        thunk_targets[used++] = real;
        starts_recording[i] = family->starts_recording;
    }
    lock_release(&lock);
    return i < THUNK_COUNT ? (PFN_vkVoidFunction)(uintptr_t)&thunk_code[i * THUNK_SIZE] : real;
}

bool thunk_starts_recording(uint32_t thunk)
{
    return starts_recording[thunk];
}

static atomic_uint *watch_count(uint64_t handle)
{
    return &watch_counts[(size_t)handle >> 4 & (WATCH_BUCKETS - 1)];
}

void thunks_watch(uint64_t handle)
{
    ++*watch_count(handle);
    ++watch_total;
}

void thunks_unwatch(uint64_t handle)
{
    --*watch_count(handle);
    --watch_total;
}
