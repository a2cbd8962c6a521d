// The compute path, second half: adds the splatted sums to the colour attachment.
#version 460
#include "common/camera.glsl"
#include "common/texel_loads.glsl"

layout(binding = BINDING_SPLATS) readonly restrict buffer Splats { uvec4 splats[]; };
TEXEL_VIEW(splat_texels, BINDING_SPLATS, rgba32ui);
layout(location = 0) out vec4 out_color;

void main() {
    // The helper invocations of a 2 x 2 block run past the edge of an odd size, and they load too.
    uvec2 size = uvec2(scene.camera.size), pixel = min(uvec2(gl_FragCoord.xy), size - 1);
    uint index = pixel.y * size.x + pixel.x;
    uvec4 sums = TEXEL_LOADS ? imageLoad(splat_texels, int(index)) : splats[index];
    bvec3 overflowed = notEqual(sums.www & uvec3(1, 2, 4), uvec3(0));
    out_color = vec4(mix(min(vec3(sums.rgb) / 65536, MOST_HALF), vec3(MOST_HALF), overflowed), 0);
}
