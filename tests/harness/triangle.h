/* A triangle that fills the rig's Direct3D 12 target in white, if its constants begin with ones. */
#pragma once

#include "harness/rig.h"

struct triangle
{
    ID3D12RootSignature *signature;
    ID3D12PipelineState *pipeline;
};

/* For either API. "entry" is vs or ps. */
ID3DBlob *triangle_compile(const char *entry);
void triangle_create(struct triangle *triangle, struct rig *rig);
/* Sets all but root parameter 0, the view of the constants. */
void triangle_bind(const struct triangle *triangle, const struct rig *rig);
