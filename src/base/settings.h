/* The D3DLOSS_ variables. They are read once, before any hook can run. */
#pragma once

#include "base/log.h"
#include "base/path.h"

#include <stdint.h>

struct settings
{
    enum log_level log_level;
    struct path log_folder; /* empty for none */
    bool disable;
    bool dred;
    bool heartbeat;
    bool hide_device4;
    uint32_t hang_timeout_ms; /* 0 for never */
    uint32_t remove_after;    /* 0 for never */
};

extern struct settings settings;

void settings_read(void);
/* Whether D3DLOSS_DISABLE is set at this moment. It stores nothing and warns of nothing. */
bool settings_peek_disable(void);
/* False if the variable is unset, or no path, which is warned of. */
bool settings_read_path(const WCHAR *name, struct path *path);
