/* The commands of d3dloss.exe. */
#pragma once

#include "core/reason.h"

#include <windows.h>

/* docs/commands.md promises these numbers. */
enum exit_code
{
    CODE_DONE = 0,
    CODE_FAILED = 1,
    CODE_USAGE = 2,
    CODE_NO_DEVICE = 3,
    CODE_FORCED_ONLY = 4,
};

struct options
{
    const WCHAR *game; /* or null */
    DWORD pid;         /* or zero */
    removal_reason reason;
};

enum exit_code command_install(const struct options *options);
enum exit_code command_uninstall(const struct options *options);
enum exit_code command_doctor(const struct options *options);
enum exit_code command_list(const struct options *options);
enum exit_code command_trigger(const struct options *options);
void say_version(void);
