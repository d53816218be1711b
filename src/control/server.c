#include "control/server.h"

#include "base/log.h"
#include "base/text.h"
#include "control/protocol.h"
#include "core/device.h"

#include <stdlib.h>
#include <windows.h>

struct server
{
    struct task task;
    bool has_tried; /* to open the block */
    HANDLE section;
    struct control_block *block;
};

/* Guards "is_running". Taken before the core's locks. */
static struct lock lock;
static bool is_running;

/* The request being served; the watcher's own. Any process can write to the block, so nothing in
 * it is read twice. */
static struct control_block answer;

static void serve_device(struct device *device)
{
    struct control_device *entry;
    struct identity identity;

    if (reason_name(answer.reason))
        answer.removed_count += device_remove(device, answer.reason, CAUSE_TRIGGER, NULL);
    if (answer.device_count++ >= CONTROL_MAX_DEVICES)
        return;
    entry = &answer.devices[answer.device_count - 1];
    device_get_identity(device, &identity);
    text_add_line(&TEXT_IN(entry->api), identity.api);
    text_add_line(&TEXT_IN(entry->backend), identity.backend);
    text_add_line(&TEXT_IN(entry->adapter), identity.adapter);
    text_add_line(&TEXT_IN(entry->driver), identity.driver);
    entry->is_watched = identity.is_watched;
    entry->reason = device->reason;
}

static void serve(struct control_block *block, uint32_t request)
{
    answer.reason = block->reason;
    answer.removed_count = answer.device_count = 0;
    device_for_each(serve_device);
    block->removed_count = answer.removed_count;
    block->device_count = answer.device_count;
    memcpy(block->devices, answer.devices, sizeof(block->devices));
    block->reply = request;
}

static void warn_of_failure(void)
{
    LOG_ONCE(LOG_WARN,
             "Cannot share memory with d3dloss.exe, so its list and trigger miss this program.");
}

/* The watcher does this, since it would cost the program's thread a millisecond or two. */
static void open_block(struct server *server)
{
    WCHAR name[64];

    server->has_tried = true;
    wsprintfW(name, CONTROL_BLOCK_NAME, GetCurrentProcessId());
    server->section = CreateFileMappingW(INVALID_HANDLE_VALUE, NULL, PAGE_READWRITE, 0,
                                         sizeof(*server->block), name);
    if (!server->section ||
        !(server->block = MapViewOfFile(server->section, FILE_MAP_WRITE, 0, 0, 0)))
        warn_of_failure();
}

static bool run(struct task *task)
{
    struct server *server = CONTAINER_OF(task, struct server, task);
    uint32_t request;
    bool goes_on;

    if (!server->has_tried)
        open_block(server);
    if (server->block && (request = atomic_exchange(&server->block->request, 0)))
        serve(server->block, request);
    lock_acquire(&lock);
    goes_on = is_running = device_for_each(NULL);
    lock_release(&lock);
    return goes_on;
}

static void finish(struct task *task)
{
    struct server *server = CONTAINER_OF(task, struct server, task);

    if (server->block)
        UnmapViewOfFile(server->block);
    if (server->section)
        CloseHandle(server->section);
    free(server);
}

static bool start(void)
{
    struct server *server = calloc(1, sizeof(*server));

    if (!server)
        return false;
    server->task = (struct task){.run = run, .finish = finish};
    watcher_add(&server->task);
    return true;
}

void control_start(void)
{
    bool started;

    lock_acquire(&lock);
    started = is_running = is_running || start();
    lock_release(&lock);
    if (!started)
        warn_of_failure();
}
