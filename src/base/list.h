/* A doubly linked list whose nodes live inside the items. All zeroes is an empty list. */
#pragma once

#include "base/macros.h"

struct list_node
{
    struct list_node *previous, *next;
};

struct list
{
    struct list_node *first, *last;
};

/* The item around a node, or null for a null node. */
#define LIST_ITEM(node, type, member) ((node) ? CONTAINER_OF(node, type, member) : NULL)

/* Declares "item" and walks the list. The body may remove and free the current item. */
#define LIST_FOR_EACH(item, list, type, member)                                 \
    for (type *item = LIST_ITEM((list)->first, type, member), *item##_next;     \
         item && (item##_next = LIST_ITEM(item->member.next, type, member), 1); \
         item = item##_next)

static inline void list_append(struct list *list, struct list_node *node)
{
    node->previous = list->last;
    node->next = NULL;
    *(list->last ? &list->last->next : &list->first) = node;
    list->last = node;
}

static inline void list_remove(struct list *list, struct list_node *node)
{
    *(node->previous ? &node->previous->next : &list->first) = node->next;
    *(node->next ? &node->next->previous : &list->last) = node->previous;
}
