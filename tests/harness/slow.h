/* Work that really keeps lavapipe busy: one dispatch of very many empty groups. */
#pragma once

#include "harness/rig.h"

struct slow
{
    struct rig *rig;
    ID3D11ComputeShader *shader;
    ID3D12RootSignature *signature;
    ID3D12PipelineState *pipeline;
    double rows_per_ms;
};

/* Only compiles the shader. */
void slow_create(struct slow *slow, struct rig *rig);
/* Measures how fast the work runs. */
void slow_calibrate(struct slow *slow);
/* Submits one job of about this length, and does not wait. */
void slow_submit(struct slow *slow, unsigned int ms);
void slow_destroy(struct slow *slow);
/* Waits until the process uses no more processor time. */
void slow_wait_for_rest(void);
