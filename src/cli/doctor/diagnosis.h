/* Finds the files and overrides that keep d3dloss from working, and says how to fix them. */
#pragma once

#include "cli/doctor/trial.h"

struct diagnosis
{
    const struct target *target;
    const struct trial *d3d11, *d3d12;
    unsigned int fault_count;
};

/* Prints the file and the override of each DLL. */
void diagnosis_describe(const struct diagnosis *diagnosis);
/* Whether the system's DLLs are ours, so that it does not matter who loads them, or how. */
bool diagnosis_covers_prefix(const struct diagnosis *diagnosis);
/* Prints and counts the faults that keep even a forced removal from working. */
void diagnosis_find_faults(struct diagnosis *diagnosis);
/* Prints why a device whose removal can be forced is not watched. False if all are. */
bool diagnosis_find_unwatched(const struct diagnosis *diagnosis);
