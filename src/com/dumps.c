#include "com/dumps.h"

#include "base/log.h"
#include "com/backend.h"

#include <string.h>

static struct dump
{
    const char *backend, *variable;
    const char *options[4];
    atomic_bool is_said;
} dumps[] = {
    {.backend = BACKEND_DXVK, .variable = "DXVK_DEBUG", .options = {"hang"}},
    {.backend = BACKEND_VKD3D_PROTON,
     .variable = "VKD3D_CONFIG",
     .options = {"fault", "breadcrumbs", "breadcrumbs_sync", "breadcrumbs_trace"}},
};

/* The first of the dump's options that its variable lists, or null. */
static const char *find_option(const struct dump *dump)
{
    char list[1024];
    const DWORD size = GetEnvironmentVariableA(dump->variable, list, sizeof(list));

    for (size_t at = 0, length; size < sizeof(list) && at < size; at += length + 1)
    {
        length = strcspn(list + at, ",;");
        list[at + length] = 0;
        for (size_t i = 0; i < ARRAY_SIZE(dump->options) && dump->options[i]; ++i)
        {
            if (!strcmp(list + at, dump->options[i]))
                return dump->options[i];
        }
    }
    return NULL;
}

void dumps_warn(const char *backend)
{
    for (struct dump *dump = dumps; dump < dumps + ARRAY_SIZE(dumps); ++dump)
    {
        const char *option = strcmp(dump->backend, backend) ? NULL : find_option(dump);

        if (option && !atomic_exchange(&dump->is_said, true))
            log_line(LOG_WARN,
                     "%s=%s will give no crash dump, because d3dloss hides a GPU loss from %s. Set "
                     "D3DLOSS_DISABLE=1 to get it.",
                     dump->variable, option, backend);
    }
}
