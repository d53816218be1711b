#include "com/results.h"

bool results_are_lost(struct device *device)
{
    if (device)
        device_confirm(device);
    return device_is_removed(device);
}

void results_answer_query(D3D11_QUERY type, void *data, UINT size)
{
    /* Not zero, since programs divide by it. */
    static const D3D11_QUERY_DATA_TIMESTAMP_DISJOINT disjoint = {.Frequency = 1000000000,
                                                                 .Disjoint = TRUE};
    static const BOOL done = TRUE;

    memset(data, 0, size);
    if (type == D3D11_QUERY_EVENT)
        memcpy(data, &done, MIN(size, sizeof(done)));
    else if (type == D3D11_QUERY_TIMESTAMP_DISJOINT)
        memcpy(data, &disjoint, MIN(size, sizeof(disjoint)));
}
