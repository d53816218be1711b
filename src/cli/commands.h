/* The commands of d3dloss.exe. */
#pragma once

#include "cli/exit_code.h"
#include "control/protocol.h"

#include <windows.h>

struct options
{
    const WCHAR *game; /* or null */
    DWORD pid;         /* or zero */
    struct control_order order;
};

enum exit_code command_install(const struct options *options);
enum exit_code command_uninstall(const struct options *options);
enum exit_code command_doctor(const struct options *options);
enum exit_code command_list(const struct options *options);
enum exit_code command_trigger(const struct options *options);
void say_version(void);
