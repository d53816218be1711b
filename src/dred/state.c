#include "dred/state.h"

#include <stdlib.h>

struct directory dreds;

struct dred *dred_ref(struct dred *dred)
{
    ++dred->references;
    return dred;
}

void dred_unref(struct dred *dred)
{
    if (--dred->references)
        return;
    device_unref(dred->device);
    free(dred);
}
