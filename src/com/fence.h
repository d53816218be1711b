/* The hooks that ID3D11Fence and ID3D12Fence have in common. After removal we answer for a fence
 * ourselves, because queued signals can still rewind the backend's value. */
#pragma once

#include "com/binding.h"

/* Defines "methods" for the core, and the functions that FENCE_HOOKS lists. "complete_function" is
 * the one method that differs. */
#define DEFINE_FENCE_HOOKS(set, type, methods, complete_function)                          \
    static uint32_t real_add_ref(struct fence_object *object)                              \
    {                                                                                      \
        return type##_AddRef((type *)object);                                              \
    }                                                                                      \
    static uint32_t real_release(struct fence_object *object)                              \
    {                                                                                      \
        return ORIGINALS(set, type, (type *)object)->Release((type *)object);              \
    }                                                                                      \
    static uint64_t real_get_value(struct fence_object *object)                            \
    {                                                                                      \
        return ORIGINALS(set, type, (type *)object)->GetCompletedValue((type *)object);    \
    }                                                                                      \
    const struct fence_methods methods = {                                                 \
        .add_ref = real_add_ref,                                                           \
        .release = real_release,                                                           \
        .get_value = real_get_value,                                                       \
        .complete = (complete_function),                                                   \
    };                                                                                     \
    static ULONG STDMETHODCALLTYPE release(type *iface)                                    \
    {                                                                                      \
        return fence_release((struct fence_object *)iface, &(methods));                    \
    }                                                                                      \
    static UINT64 STDMETHODCALLTYPE get_completed_value(type *iface)                       \
    {                                                                                      \
        struct fence_object *object = (struct fence_object *)iface;                        \
        return fence_read(object, real_get_value(object));                                 \
    }                                                                                      \
    static HRESULT STDMETHODCALLTYPE set_event_on_completion(type *iface, UINT64 value,    \
                                                             HANDLE event)                 \
    {                                                                                      \
        if (fence_begin_wait((struct fence_object *)iface, value))                         \
            return ORIGINALS(set, type, iface)->SetEventOnCompletion(iface, value, event); \
        if (event)                                                                         \
            SetEvent(event);                                                               \
        return S_OK;                                                                       \
    }

/* clang-format off */
#define FENCE_HOOKS(type)                                     \
    HOOK(type, type, Release, release),                       \
    HOOK(type, type, GetCompletedValue, get_completed_value), \
    HOOK(type, type, SetEventOnCompletion, set_event_on_completion)
/* clang-format on */
