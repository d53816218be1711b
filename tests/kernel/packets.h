/* Follows what radv has written for an AMD GPU's command processor, if the test asks for that. Only
 * the packets that write or copy plain values take effect. */
#pragma once

#include "kernel.h"

#define MAX_PACKET_BUFFERS 16

struct packets
{
    uint32_t count;
    struct packet_buffer
    {
        uint64_t address;
        uint32_t words;
    } buffers[MAX_PACKET_BUFFERS];
};

/* The GPU's address space. */
void packets_map(int fd, uint32_t handle, uint64_t offset, uint64_t size, uint64_t address);
void packets_unmap(uint64_t address);

/* False if it has stopped at a draw or a dispatch that never ends. */
bool packets_run(const struct packets *packets);
