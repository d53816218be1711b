/* Device Removed Extended Data, as the rest of the Direct3D 12 code sees it. All else is done by
 * hooks of this folder's own, which are placed only when a device has a feature on. */
#pragma once

#include "com/direct3d.h"
#include "vulkan/pairing.h"

#include <stdbool.h>

struct dred_features
{
    bool breadcrumbs, contexts, markers_only, page_faults;
};

bool dred_is_settings(REFIID iid);
/* Gives our settings in the place of what the backend has answered, "hr" and "*out". They are the
 * device factory's, or for null the process's. */
HRESULT dred_answer_settings(ID3D12DeviceFactory *factory, HRESULT hr, REFIID iid, void **out);
HRESULT dred_adopt_factory(ID3D12DeviceFactory *factory);
/* What a device that this factory, or null, makes now is to have. */
struct dred_features dred_choose(ID3D12DeviceFactory *factory);
/* For a device that has just been bound. Without memory, it goes without. */
void dred_adopt_device(ID3D12Device *iface, struct device *device,
                       const struct dred_features *features);
