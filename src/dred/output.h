/* A removed device's data in the linked structures that the program reads. */
#pragma once

#include "dred/state.h"

struct output
{
    D3D12_DRED_AUTO_BREADCRUMBS_OUTPUT breadcrumbs;
    D3D12_DRED_AUTO_BREADCRUMBS_OUTPUT1 breadcrumbs1;
    D3D12_DRED_PAGE_FAULT_OUTPUT page_fault;
    D3D12_DRED_PAGE_FAULT_OUTPUT1 page_fault1;

    /* What those point to. */
    D3D12_DRED_ALLOCATION_NODE objects[PAGE_FAULT_MATCHES];
    D3D12_DRED_ALLOCATION_NODE1 objects1[PAGE_FAULT_MATCHES];
    struct output_node *nodes;
};

/* For a frozen dred, whose names it points to. Null without memory; a list for which there is no
 * room is left out. */
struct output *output_create(const struct dred *dred);
/* Accepts null. */
void output_destroy(struct output *output);
