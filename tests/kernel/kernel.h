/* As much of Linux's amdgpu and nouveau as Mesa's radv and NVK need to meet a GPU reset. It is
 * preloaded in front of mesa-drm-shim, which provides the render node and the memory. A job only
 * takes time, other than what packets.h describes.
 *
 * As in Linux, a job that is killed signals its fence like any other, and no wait tells of that.
 * Only the next submit to the same ring fails.
 *
 * One lock is held throughout each ioctl, other than while it sleeps. */
#pragma once

#include "base/list.h"
#include "layer/control.h"

#include <stdbool.h>

/* What a handler returns for an ioctl that is the shim's. Otherwise it is 0 or -errno. */
#define PASS_ON 1
#define AMDGPU_ADDRESS_MASK 0xffffffffffff
#define NEVER INT64_MAX
#define USER_POINTER(type, address) ((type *)(uintptr_t)(address))

extern struct fault_control *control;

int64_t kernel_now(void);
/* Drops the lock until then, or until kernel_wake. */
void kernel_sleep_until(int64_t time);
void kernel_wake(void);
int kernel_pass_on(int fd, unsigned int request, void *argument);

int syncobj_ioctl(int fd, unsigned int request, void *argument);
int amdgpu_ioctl(int fd, unsigned int request, void *argument);
int nouveau_ioctl(int fd, unsigned int request, void *argument);
