/* A swap chain's frame-latency object. A removed device presents no more frames, so nothing else
 * would wake those who wait on it. */
#pragma once

#include "core/device.h"

#include <windows.h>

struct latency
{
    struct waitable waitable;
    _Atomic HANDLE object; /* our own handle; null until the program has asked for one */
};

void latency_init(struct latency *latency);
void latency_cleanup(struct latency *latency);
/* Takes note of the handle that the program got. */
void latency_follow(struct latency *latency, HANDLE object);
void latency_release(const struct latency *latency);
