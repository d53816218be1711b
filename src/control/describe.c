#include "control/describe.h"

#include "core/reason.h"

bool control_settle_reason(struct control_order *order)
{
    if (!order->reason)
        order->reason = order->unplugs ? REASON_REMOVED : REASON_RESET;
    return !order->unplugs || order->reason == REASON_REMOVED;
}

void control_describe(struct text *line, const struct control_device *device)
{
    const char *reason = reason_name(device->reason);

    text_printf(line, "%.15s on %.31s, %.255s: ", device->api, device->backend, device->adapter);
    if (device->reason)
        text_printf(line, "removed with %s", reason ? reason : "an unknown reason");
    else
        text_printf(line, "healthy, %s", device->is_watched ? "watched" : "forced removal only");
}
