/* The way in. FAULT_KERNEL says which driver this is: amdgpu or nouveau. */
#include "scheduler.h"

#include <dlfcn.h>
#include <drm/drm.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/sync_file.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

#define NS_PER_SECOND 1000000000

struct fault_control *control;

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static int (*driver_ioctl)(int fd, unsigned int request, void *argument);

int64_t kernel_now(void)
{
    struct timespec time;

    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec * NS_PER_SECOND + time.tv_nsec;
}

void kernel_sleep_until(int64_t time)
{
    pthread_cond_clockwait(&changed, &mutex, CLOCK_MONOTONIC,
                           &(struct timespec){time / NS_PER_SECOND, time % NS_PER_SECOND});
}

void kernel_wake(void)
{
    pthread_cond_broadcast(&changed);
}

static int next_ioctl(int fd, unsigned long request, void *argument)
{
    static int (*_Atomic next)(int, unsigned long, ...);

    if (!next)
        next = (int (*)(int, unsigned long, ...))dlsym(RTLD_NEXT, "ioctl");
    return next(fd, request, argument);
}

/* The shim returns a negative number of its own for an error, and sets no errno. */
int kernel_pass_on(int fd, unsigned int request, void *argument)
{
    return next_ioctl(fd, request, argument) < 0 ? -EINVAL : 0;
}

/* Wine's own programs run with no control file. */
static void start(void)
{
    const char *path = getenv("FAULT_LAYER_FILE"), *driver = getenv("FAULT_KERNEL");
    const int file = path ? open(path, O_RDWR) : -1;

    control = mmap(NULL, FAULT_FILE_SIZE, PROT_READ | PROT_WRITE,
                   MAP_SHARED | (file < 0 ? MAP_ANONYMOUS : 0), file, 0);
    if (control == MAP_FAILED || !driver)
        abort();
    if (file >= 0)
        close(file);
    driver_ioctl = strcmp(driver, "amdgpu") ? nouveau_ioctl : amdgpu_ioctl;
}

static int answer(int fd, unsigned int request, void *argument)
{
    int result;

    if (!control)
        start();
    if (++control->kernel.ioctls == control->kernel.unplug_at_ioctl)
        control->kernel.is_unplugged = true;
    if (control->kernel.is_unplugged)
    {
        /* A pulled card takes its memory with it. The shim's is one pool for all cards to come. */
        if (request == DRM_IOCTL_GEM_CLOSE)
            kernel_pass_on(fd, request, argument);
        return -ENODEV;
    }
    scheduler_advance();
    if ((result = syncobj_ioctl(fd, request, argument)) == PASS_ON &&
        (result = driver_ioctl(fd, request, argument)) == PASS_ON)
        result = kernel_pass_on(fd, request, argument);
    return result;
}

__attribute__((visibility("default"))) int ioctl(int fd, unsigned long request, ...);

int ioctl(int fd, unsigned long request, ...)
{
    va_list arguments;
    void *argument;
    int result;

    va_start(arguments, request);
    argument = va_arg(arguments, void *);
    va_end(arguments);
    if (_IOC_TYPE(request) != DRM_IOCTL_BASE && (unsigned int)request != SYNC_IOC_MERGE)
        return next_ioctl(fd, request, argument);

    pthread_mutex_lock(&mutex);
    result = answer(fd, (unsigned int)request, argument);
    pthread_mutex_unlock(&mutex);
    if (result)
        errno = -result;
    return result ? -1 : 0;
}
