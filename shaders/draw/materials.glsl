// What the sprites of each member of a draw group share.
#ifndef MATERIALS_GLSL
#define MATERIALS_GLSL
#include "common/prelude.glsl"

layout(binding = BINDING_MATERIALS) uniform MaterialsBlock { Materials materials; };

Material material_of(Sprite sprite) { return materials.list[SINGLE_MATERIAL ? 0 : sprite.frames & 255]; }

bool lies_flat(Material material) { return all(bvec2(LIES_FLAT, (material.flags & MATERIAL_LIES_FLAT) != 0)); }

#endif
