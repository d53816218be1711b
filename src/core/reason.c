#include "core/reason.h"

#include <stddef.h>

const char *reason_name(removal_reason reason)
{
    switch (reason)
    {
    case REASON_INVALID_CALL:
        return "DXGI_ERROR_INVALID_CALL";
    case REASON_REMOVED:
        return "DXGI_ERROR_DEVICE_REMOVED";
    case REASON_HUNG:
        return "DXGI_ERROR_DEVICE_HUNG";
    case REASON_RESET:
        return "DXGI_ERROR_DEVICE_RESET";
    case REASON_DRIVER:
        return "DXGI_ERROR_DRIVER_INTERNAL_ERROR";
    default:
        return NULL;
    }
}
