#include "cli/devices/client.h"

#include <stdbool.h>
#include <string.h>

#define PATIENCE_MS 5000
#define POLL_MS 5
#define END_STRING(array) ((array)[sizeof(array) - 1] = 0)

static HANDLE open_block(DWORD pid)
{
    WCHAR name[64];

    wsprintfW(name, CONTROL_BLOCK_NAME, pid);
    return OpenFileMappingW(FILE_MAP_WRITE, FALSE, name);
}

static void wake(DWORD pid)
{
    WCHAR name[64];
    HANDLE event;

    wsprintfW(name, CONTROL_EVENT_NAME, pid);
    if (!(event = OpenEventW(EVENT_MODIFY_STATE, FALSE, name)))
        return;
    SetEvent(event);
    CloseHandle(event);
}

static enum answer exchange(HANDLE process, DWORD pid, struct control_block *block,
                            const struct control_order *order)
{
    const DWORD start = GetTickCount();
    /* From the clock, so that a late reply to an earlier client cannot pass for ours. */
    uint32_t number = start << 1 | 1;

    if (number == block->reply)
        number += 2;
    block->reason = order->reason;
    block->unplugs = order->unplugs;
    block->request = number;
    wake(pid);
    while (block->reply != number && GetTickCount() - start < PATIENCE_MS)
    {
        if (WaitForSingleObject(process, POLL_MS) != WAIT_TIMEOUT && block->reply != number)
            return ANSWER_NO_DEVICE;
    }
    if (block->reply == number)
        return ANSWER_GIVEN;
    if (!atomic_exchange(&block->request, 0))
        return ANSWER_OVERDUE;
    block->unplugs = false;
    return ANSWER_WITHDRAWN;
}

static void copy_reply(struct control_block *reply, const struct control_block *block)
{
    reply->removed_count = block->removed_count;
    reply->device_count = block->device_count;
    reply->unplugged_count = block->unplugged_count;
    reply->vitals = block->vitals;
    memcpy(reply->devices, block->devices, sizeof(reply->devices));
    for (size_t i = 0; i < CONTROL_MAX_DEVICES; ++i)
    {
        END_STRING(reply->devices[i].api);
        END_STRING(reply->devices[i].backend);
        END_STRING(reply->devices[i].adapter);
        END_STRING(reply->devices[i].driver);
    }
}

static enum answer ask(HANDLE process, DWORD pid, const struct control_order *order,
                       struct control_block *reply)
{
    HANDLE section = open_block(pid);
    struct control_block *block;
    enum answer answer;

    if (!section)
        return ANSWER_NO_DEVICE;
    block = MapViewOfFile(section, FILE_MAP_WRITE, 0, 0, 0);
    CloseHandle(section);
    if (!block)
        return ANSWER_WITHDRAWN;
    if ((answer = exchange(process, pid, block, order)) == ANSWER_GIVEN)
        copy_reply(reply, block);
    UnmapViewOfFile(block);
    if (answer != ANSWER_WITHDRAWN)
        return answer;
    /* A program of release 0.1.0 closes its block with its last device. */
    if (!(section = open_block(pid)))
        return ANSWER_NO_DEVICE;
    CloseHandle(section);
    return answer;
}

enum answer client_ask(DWORD pid, const struct control_order *order, struct control_block *reply)
{
    HANDLE process = OpenProcess(SYNCHRONIZE, FALSE, pid), mutex;
    enum answer answer = ANSWER_WITHDRAWN;

    if (!process)
        return ANSWER_NO_DEVICE;
    /* A client that was killed leaves the mutex abandoned, which is as good as free. */
    if ((mutex = CreateMutexW(NULL, FALSE, CONTROL_MUTEX_NAME)))
    {
        WaitForSingleObject(mutex, INFINITE);
        answer = ask(process, pid, order, reply);
        ReleaseMutex(mutex);
        CloseHandle(mutex);
    }
    CloseHandle(process);
    return answer == ANSWER_GIVEN && !reply->device_count ? ANSWER_NO_DEVICE : answer;
}
