/* Makes a real device as a game would, and removes it. This runs in a child process: a copy of
 * d3dloss.exe alone in a temporary folder, so that the DLLs beside the real one are out of its
 * reach, and under the game's name, so that Wine applies that game's settings. */
#pragma once

#include "cli/common/dlls.h"
#include "cli/common/target.h"
#include "control/protocol.h"

/* The child's command line is this word and an id, which the block's name takes. */
#define TRIAL_COMMAND L"--internal-trial"
#define TRIAL_BLOCK_NAME L"d3dloss-trial-%s"

enum trial_stage
{
    TRIAL_NOT_STARTED,
    TRIAL_STARTED,
    TRIAL_LOADED,  /* the API's DLL */
    TRIAL_CREATED, /* a device */
    TRIAL_SEEN,    /* by d3dloss */
    TRIAL_REMOVED, /* as the program should see it */
};

/* Shared by the two processes, whose architectures may differ. */
struct trial
{
    /* From the parent. */
    enum our_dll api;
    bool is_linked;
    struct path folder; /* the game's, or empty */

    /* From the child. */
    enum trial_stage stage; /* the last that it reached */
    bool has_finished;      /* it neither crashed nor hung */
    HRESULT error;          /* what kept it from the next stage */
    uint32_t core_version;  /* zero if d3dloss.dll is not loaded */
    bool is_front[OUR_DLL_COUNT];
    struct control_device device;
};

/* In the parent. Returns false, having said why, if there was no child. */
bool trial_run(const struct target *target, enum our_dll api, struct trial *trial);
/* In the child. */
bool trial_main(const WCHAR *id);
