/* Cells in system memory, into which the GPU writes how far it has come in a command list.
 *
 * They lie in resources of the device's, which keep it alive as any do. So they exist only while
 * the program has a list, an allocator or a queue, which keep it alive anyway. */
#pragma once

#include "base/os.h"
#include "com/direct3d.h"

#define CELL_COUNT 16384
#define NO_CELL UINT32_MAX
/* The last value that a list writes. */
#define CELL_FINISHED UINT32_MAX

struct counters
{
    /* The driver can write a value once the work before it has ended, and hold nothing up. */
    bool is_pipelined;

    /* Guards the next four fields; they do not change while there is a user. The backend is called
     * under it, and it is taken before every other lock of ours. */
    struct lock user_lock;
    unsigned int users;
    ID3D12Resource *cells, *numbers;
    D3D12_GPU_VIRTUAL_ADDRESS address;

    /* Guarded by the owner's lock. The free cells are a ring, so each rests as long as can be. */
    volatile uint32_t *values; /* null while there are none */
    uint16_t *free_cells;
    uint32_t first_free, free_count;
};

/* These take "lock" while they change what it guards. The second also calls "on_last" under it. */
void counters_add_user(struct counters *counters, struct lock *lock, ID3D12Device *device);
void counters_remove_user(struct counters *counters, struct lock *lock,
                          void (*on_last)(struct counters *counters));

/* NO_CELL if there is none. */
uint32_t counters_take(struct counters *counters);
void counters_give_back(struct counters *counters, uint32_t cell);

/* Records into the list, through "methods", the writing of a value after all that came before. If
 * that is not pipelined, it must be outside a render pass, and it ends the backend's own. */
void counters_write(const struct counters *counters, ID3D12GraphicsCommandList7 *list,
                    const ID3D12GraphicsCommandList7Vtbl *methods, uint32_t cell, uint32_t value);
