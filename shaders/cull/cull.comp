// Culls all of an emitter's particles. `src/passes/cull.rs` says when `cull_clear.comp` and `cull_near.comp` do
// instead.
#version 460
#include "cull/cull.glsl"

void main() {
    uint slots = counters.dispatches[DISPATCH_SLOTS].count, slot = clamped_index(slots);
    cull(slot, interpolate(slot), item_index() < slots);
}
