/* What a command is about: the whole prefix, or one game. */
#pragma once

#include "base/path.h"

#include <stdint.h>

/* A folder that programs of one architecture load DLLs from. */
struct place
{
    struct path folder;
    uint16_t machine;
};

struct target
{
    const WCHAR *game; /* the exe's file name, or null for the prefix */
    struct path exe;
    bool is_linked; /* the game imports d3dloss.dll */
    /* The game's folder, or system32 and then syswow64 if the prefix has it. */
    struct place places[2];
    size_t place_count;
};

/* "exe" is a path as the user wrote it, or null. Both of these say why they fail. */
bool target_locate(struct target *target, const WCHAR *exe);
/* Reads the game's exe, for the architecture and the imports. */
bool target_inspect(struct target *target);

struct place system_place(uint16_t machine);
