#include "dred/output.h"

#include "dred/executions.h"

#include <stdlib.h>

/* One list may have been executed thousands of times. */
#define MOST_BYTES (256 << 20)

/* In one block with its contexts, its history and the contexts' strings, in that order. */
struct output_node
{
    struct output_node *next;
    D3D12_AUTO_BREADCRUMB_NODE node;
    D3D12_AUTO_BREADCRUMB_NODE1 node1;
    D3D12_DRED_BREADCRUMB_CONTEXT contexts[];
};

static const char *narrow(const struct name *name)
{
    return name ? name->narrow : NULL;
}

static const WCHAR *wide(const struct name *name)
{
    return name ? name->wide : NULL;
}

/* Returns their number. */
static UINT copy_contexts(const struct recording *recording,
                          D3D12_DRED_BREADCRUMB_CONTEXT *contexts, WCHAR *strings)
{
    UINT count = 0;

    for (uint32_t i = 0; i < recording->context_count; ++i)
    {
        const struct context *context = &recording->contexts[i];
        const char *text = recording->texts + context->text;

        if (context->index < recording_first(recording) || !*text)
            continue;
        contexts[count++] =
            (D3D12_DRED_BREADCRUMB_CONTEXT){context->index, strings + context->text};
        MultiByteToWideChar(CP_UTF8, 0, text, -1, strings + context->text, (int)strlen(text) + 1);
    }
    return count;
}

static struct output_node *create_node(const struct execution *execution, size_t *budget)
{
    const struct recording *recording = execution->recording;
    const uint32_t kept = recording->count - recording_first(recording);
    /* One more, as a program reads the history at the count, which may have reached its end. */
    const size_t size = sizeof(struct output_node) +
                        recording->context_count * sizeof(D3D12_DRED_BREADCRUMB_CONTEXT) +
                        (kept + 1) * sizeof(D3D12_AUTO_BREADCRUMB_OP) +
                        recording->text_size * sizeof(WCHAR);
    struct output_node *node = size <= *budget ? calloc(1, size) : NULL;
    D3D12_AUTO_BREADCRUMB_OP *history;

    if (!node)
        return NULL;
    *budget -= size;
    history = (D3D12_AUTO_BREADCRUMB_OP *)(node->contexts + recording->context_count);
    for (uint32_t i = 0; i < kept; ++i)
        history[i] = (D3D12_AUTO_BREADCRUMB_OP)(recording_op(recording, i) & ~OP_IS_COUNTED);
#define SHARED_FIELDS                                                                        \
    narrow(execution->list_name), wide(execution->list_name), narrow(execution->queue_name), \
        wide(execution->queue_name), execution->list, execution->queue, recording->count,    \
        &execution->completed, history, NULL
    node->node = (D3D12_AUTO_BREADCRUMB_NODE){SHARED_FIELDS};
    node->node1 = (D3D12_AUTO_BREADCRUMB_NODE1){
        SHARED_FIELDS, copy_contexts(recording, node->contexts, (WCHAR *)(history + kept + 1)),
        NULL};
#undef SHARED_FIELDS
    if (node->node1.BreadcrumbContextsCount)
        node->node1.pBreadcrumbContexts = node->contexts;
    return node;
}

static void add_breadcrumbs(struct output *output, const struct dred *dred)
{
    const D3D12_AUTO_BREADCRUMB_NODE **link = &output->breadcrumbs.pHeadAutoBreadcrumbNode;
    const D3D12_AUTO_BREADCRUMB_NODE1 **link1 = &output->breadcrumbs1.pHeadAutoBreadcrumbNode;
    size_t budget = MOST_BYTES;

    LIST_FOR_EACH(execution, &dred->executions, struct execution, node)
    {
        struct output_node *node = create_node(execution, &budget);

        if (!node)
            continue;
        node->next = output->nodes;
        output->nodes = node;
        *link = &node->node;
        *link1 = &node->node1;
        link = &node->node.pNext;
        link1 = &node->node1.pNext;
    }
}

static void add_page_fault(struct output *output, const struct dred *dred)
{
    D3D12_DRED_PAGE_FAULT_OUTPUT *fault = &output->page_fault;
    D3D12_DRED_PAGE_FAULT_OUTPUT1 *fault1 = &output->page_fault1;

    fault->PageFaultVA = fault1->PageFaultVA = dred->fault_address;
    for (size_t i = dred->match_count; i--;)
    {
        const struct allocation *match = &dred->matches[i];
        const D3D12_DRED_ALLOCATION_NODE **head = match->is_freed
                                                      ? &fault->pHeadRecentFreedAllocationNode
                                                      : &fault->pHeadExistingAllocationNode;
        const D3D12_DRED_ALLOCATION_NODE1 **head1 = match->is_freed
                                                        ? &fault1->pHeadRecentFreedAllocationNode
                                                        : &fault1->pHeadExistingAllocationNode;

        output->objects[i] = (D3D12_DRED_ALLOCATION_NODE){narrow(match->name), wide(match->name),
                                                          match->type, *head};
        output->objects1[i] = (D3D12_DRED_ALLOCATION_NODE1){narrow(match->name), wide(match->name),
                                                            match->type, *head1, match->object};
        *head = &output->objects[i];
        *head1 = &output->objects1[i];
    }
}

struct output *output_create(const struct dred *dred)
{
    struct output *output = calloc(1, sizeof(*output));

    if (output)
    {
        add_breadcrumbs(output, dred);
        add_page_fault(output, dred);
    }
    return output;
}

void output_destroy(struct output *output)
{
    while (output && output->nodes)
    {
        struct output_node *node = output->nodes;

        output->nodes = node->next;
        free(node);
    }
    free(output);
}
