// A mesh's own vertex colours and textures, for scenery and for mesh particles. The vertex shader's half comes first.
#ifndef MESH_COLORS_GLSL
#define MESH_COLORS_GLSL
#include "common/packing.glsl"

#ifndef IN_FRAGMENT_SHADER

layout(binding = BINDING_VERTEX_COLORS) readonly restrict buffer VertexColors { VertexColor vertex_colors[]; };
layout(location = 12) out vec4 out_mesh_color;
// The texture coordinates, then the two bytes of `VertexColor.texture`.
layout(location = 13) out vec4 out_mesh_texture;

void output_mesh_color() {
    if (MESH_COLORS == MESH_COLORS_NONE) return;
    VertexColor vertex = vertex_colors[gl_VertexIndex];
    out_mesh_color = unpack_with_alpha(vertex.color);
    out_mesh_texture = vec4(vertex.uv, vertex.texture & 255, vertex.texture >> 8);
}

#else

layout(binding = BINDING_SPRITE_ARRAY) uniform sampler2DArray mesh_textures;
layout(location = 12) centroid in vec4 in_mesh_color;
layout(location = 13) in vec4 in_mesh_texture;

// Its colour, not premultiplied, and the texel's alpha apart from the vertices'.
vec4 mesh_color(out float texel_alpha) {
    texel_alpha = 1;
    if (MESH_COLORS == MESH_COLORS_NONE) return vec4(1);
    if (MESH_COLORS == MESH_COLORS_VERTICES) return in_mesh_color;
    // The mip level comes from the coordinates before they wrap, so it has no seam.
    vec2 in_texels = in_mesh_texture.xy * textureSize(mesh_textures, 0).xy, bytes = round(in_mesh_texture.zw);
    float level = max(log2(max(max(length(dFdx(in_texels)), length(dFdy(in_texels))), 1)), bytes.y);
    vec4 texel = textureLod(mesh_textures, vec3(fract(in_mesh_texture.xy), bytes.x - 1), level);
    texel = mix(vec4(1), texel, bvec4(bytes.x > 0));
    texel_alpha = texel.a;
    return in_mesh_color * vec4(texel.rgb / max(texel.a, 1e-4), 1);
}

#endif
#endif
