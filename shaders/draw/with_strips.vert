// The pulled path, for a list in which some items are pieces of trails or ribbons. A piece has only four corners, so
// any further ones fall on the last.
#version 460
#include "draw/sprite_list.glsl"
#include "draw/sprite_vertex.glsl"
#include "strips/strip_joints.glsl"

// These two are for a piece. Its shading has its texture's size in place of the next frame.
layout(location = 5) out vec4 out_piece_color;
layout(location = 6) out vec2 out_piece_uv;

void output_piece(Sprite first, Sprite end, uint corner) {
    Joint joint = unpack_joint(end, first);
    Material material = material_of(first);
    float across = corner % 2 == 0 ? -1 : 1;
    vec3 position = joint.position + across * joint.to_edge;
    gl_Position = to_clip(position);
    if (ON_TOP) gl_Position.z = 0.5 * gl_Position.w;
    out_at = vec3(0, across, position.z);
    out_piece_color = joint.color;
    out_piece_uv = vec2(joint.u, across);
    vec4 frames = vec4(material.first_layer, material.frame_size, material.finest_mip);
    out_shading = SpriteShading(vec4(0), frames, vec4(pack_kind(material), 0, -1, material.soft), uvec4(0));
}

void main() {
    uint index = gl_InstanceIndex * PULLED_SPRITES + uint(gl_VertexIndex) / CORNERS;
    uint slot = drawn_slot(min(index, draw_length() - 1)), corner = uint(gl_VertexIndex) % CORNERS;
    Sprite sprite = load_sprite(slot);
    if (all(bvec2(is_joint(sprite), index < draw_length()))) {
        output_piece(sprite, load_sprite(slot + uint(corner >= 2)), min(corner, 3));
    } else {
        output_corner(polygon_of(sprite, load_light(slot)), corner);
        out_piece_color = vec4(0);
        out_piece_uv = vec2(0);
    }
    // The last instance runs past the end of the list. Its spare items shrink to a point outside the picture.
    if (index >= draw_length()) gl_Position = vec4(2, 2, 0, 1);
}
