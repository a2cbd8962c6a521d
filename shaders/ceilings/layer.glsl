// The least that shading one pixel of a sprite takes. Both fill rates are measured with it.
#ifndef LAYER_GLSL
#define LAYER_GLSL
#include "common/prelude.glsl"

layout(binding = BINDING_SOURCE) uniform sampler2D source;

// Premultiplied. `at` goes from -1 to 1 across the sprite.
vec4 layer_at(vec2 at, vec4 color) {
    if (SPRITE_ARRAYS != 0) return color * textureLod(source, 0.5 * at + 0.5, 0);
    return color * max(1 - dot(at, at), 0.01);
}

#endif
