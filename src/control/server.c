#include "control/server.h"

#include "base/log.h"
#include "base/text.h"
#include "control/protocol.h"
#include "core/device.h"

#include <windows.h>

/* The watcher sets these, before it starts the server's thread. */
static HANDLE wake_event;
static struct control_block *block;

/* The request being served. Any process can write to the block, so nothing in it is read twice. */
static struct control_block answer;

/* When a client last asked for a removal, and when the last device was gone by it. */
static uint64_t order_time, removal_time;

static void add_vitals(struct control_vitals *vitals, const struct device *device)
{
    const uint64_t first_frame = device->first_frame_time;

    if (device_is_removed(device) && device->removal_time >= order_time)
    {
        ++vitals->kept_devices;
        vitals->refused_frames += device->refused_frames;
    }
    else if (!device_is_removed(device) && first_frame)
    {
        const uint32_t ms = (uint32_t)((MAX(first_frame, removal_time) - removal_time) / NS_PER_MS);

        vitals->recovery_ms = vitals->frames ? MIN(vitals->recovery_ms, ms) : ms;
        vitals->frames += (uint32_t)device->frames;
    }
}

static void serve_device(struct device *device)
{
    struct control_device *entry;
    struct identity identity;

    device_get_identity(device, &identity);
    /* The watcher may be quicker with a device whose adapter has just been taken away. */
    if (reason_name(answer.reason) &&
        (device_remove(device, answer.reason,
                       answer.unplugs && identity.is_watched ? CAUSE_UNPLUG : CAUSE_TRIGGER,
                       NULL) ||
         device->removal_time >= order_time))
    {
        ++answer.removed_count;
        answer.unplugged_count += answer.unplugs && identity.is_watched;
        removal_time = device->removal_time;
    }
    add_vitals(&answer.vitals, device);
    if (answer.device_count++ >= CONTROL_MAX_DEVICES)
        return;
    entry = &answer.devices[answer.device_count - 1];
    text_add_line(&TEXT_IN(entry->api), identity.api);
    text_add_line(&TEXT_IN(entry->backend), identity.backend);
    text_add_line(&TEXT_IN(entry->adapter), identity.adapter);
    text_add_line(&TEXT_IN(entry->driver), identity.driver);
    entry->is_watched = identity.is_watched;
    entry->reason = device->reason;
}

static void serve(uint32_t request)
{
    answer.reason = block->reason;
    answer.unplugs = atomic_exchange(&block->unplugs, 0);
    answer.removed_count = answer.unplugged_count = answer.device_count = 0;
    answer.vitals = (struct control_vitals){0};
    if (answer.reason)
        order_time = os_now();
    device_for_each(serve_device);
    block->unplugged_count = answer.unplugged_count;
    block->vitals = answer.vitals;
    block->removed_count = answer.removed_count;
    block->device_count = answer.device_count;
    memcpy(block->devices, answer.devices, sizeof(block->devices));
    block->reply = request;
}

/* A thread of its own, because the watcher could wait for another process only through Wine's
 * server, which would make each of its ticks several times dearer. */
static void serve_forever(void)
{
    uint32_t request;

    while (WaitForSingleObject(wake_event, INFINITE) == WAIT_OBJECT_0)
    {
        if ((request = atomic_exchange(&block->request, 0)))
            serve(request);
    }
}

/* The event comes first, since a client that finds the block will set it. */
static bool open_server(void)
{
    WCHAR name[64];
    HANDLE section;

    wsprintfW(name, CONTROL_EVENT_NAME, GetCurrentProcessId());
    if (!(wake_event = CreateEventW(NULL, FALSE, FALSE, name)))
        return false;
    wsprintfW(name, CONTROL_BLOCK_NAME, GetCurrentProcessId());
    section =
        CreateFileMappingW(INVALID_HANDLE_VALUE, NULL, PAGE_READWRITE, 0, sizeof(*block), name);
    if (section && (block = MapViewOfFile(section, FILE_MAP_WRITE, 0, 0, 0)) &&
        os_start_thread(serve_forever))
        return true;
    if (block)
        UnmapViewOfFile(block);
    if (section)
        CloseHandle(section);
    CloseHandle(wake_event);
    return false;
}

/* The watcher opens the server, since that would cost the program's thread a millisecond or two. */
static uint32_t run(struct task *task)
{
    if (!block && !open_server())
        return TASK_ENDED;
    /* A d3dloss.exe of release 0.1.0 sets no event. */
    if (block->request)
        SetEvent(wake_event);
    return WAIT_FOREVER;
}

static void finish(struct task *task)
{
    log_line(LOG_WARN,
             "Cannot share memory with d3dloss.exe, so its list and trigger miss this program.");
}

void control_start(void)
{
    static struct task task = {.run = run, .finish = finish};
    static atomic_flag is_started = ATOMIC_FLAG_INIT;

    if (!atomic_flag_test_and_set(&is_started))
        watcher_add(&task);
}
