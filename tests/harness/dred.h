/* What the tests of DRED share. */
#pragma once

#include "harness/slow.h"

#define OP(name) D3D12_AUTO_BREADCRUMB_OP_##name
#define OP_BEGIN_COMMAND_LIST 46
#define ON D3D12_DRED_ENABLEMENT_FORCED_ON
/* For a case whose work really runs, and never ends. */
#define HANGS D3D12 ON_LAVAPIPE " LP_NUM_THREADS=1 D3DLOSS_HANG_TIMEOUT=1500"
#define ON_RADV D3D12 " ONLY_ON=radv D3DLOSS_DRED=1"

typedef ID3D12DeviceRemovedExtendedDataSettings2 Settings;
typedef ID3D12DeviceRemovedExtendedData2 Data;

Settings *dred_settings(void);
/* Breadcrumbs, contexts and page faults. */
void dred_turn_on(Settings *settings);
/* The pointer holds no reference. */
Data *dred_data(ID3D12Device *device);
const D3D12_AUTO_BREADCRUMB_NODE1 *dred_breadcrumbs(ID3D12Device *device);

/* These work on the rig's own list. */
void dred_begin(struct rig *rig);
void dred_event(struct rig *rig, const char *text);
void dred_clear(struct rig *rig);
void dred_dispatch(struct slow *slow, bool is_endless);
void dred_execute(struct rig *rig);
/* Keeps the queue from running what follows. */
void dred_block_queue(struct rig *rig);
