/* A frame of many draws, each with new constants, on either API. */
#pragma once

#include "harness/triangle.h"

#define SCENE_MOST_DRAWS 5000
#define SCENE_FRAMES_IN_FLIGHT 2

struct scene
{
    struct rig *rig; /* with a swap chain */
    ID3D11Resource *constants11;
    ID3D12CommandAllocator *allocators[SCENE_FRAMES_IN_FLIGHT];
    struct triangle triangle;
    ID3D12Resource *constants12;
    BYTE *mapped12;
    unsigned int failed_calls; /* other than Present */
};

void scene_create(struct scene *scene, struct rig *rig);
/* Draws whatever fails, as a game does. Returns what Present does. */
HRESULT scene_frame(struct scene *scene, unsigned int draws);
/* The rig must be settled, or removed. */
void scene_destroy(struct scene *scene);
