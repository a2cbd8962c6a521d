// The geometry path, first half: one point for each listed sprite.
#version 460
#include "draw/sprite_list.glsl"

layout(location = 0) out vec3 out_position;
layout(location = 1) out uint out_extent;
layout(location = 2) out uvec4 out_packed;
layout(location = 3) out uvec4 out_light;

void main() {
    uint slot = drawn_slot(gl_VertexIndex);
    Sprite sprite = load_sprite(slot);
    out_position = sprite.position;
    out_extent = sprite.extent;
    out_packed = uvec4(sprite.color, sprite.frames, sprite.rotation);
    if (LIT) out_light = load_light(slot);
}
