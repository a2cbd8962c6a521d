// Grids of vectors from files. Each vector holds at the centre of its voxel, and is blended linearly between centres.
#ifndef VECTOR_FIELDS_GLSL
#define VECTOR_FIELDS_GLSL
#include "common/prelude.glsl"

layout(binding = BINDING_VECTOR_FIELDS) readonly restrict buffer VectorFields { vec4 field_vectors[]; };

// The field's acceleration at a point, and then its rate of drag. Both are zero outside a field that does not repeat.
vec4 sample_field(VectorField field, vec3 position) {
    vec3 point = (field.into_grid * vec4(position, 1)).xyz, size = vec3(field.voxels);
    bvec3 repeats = bvec3(field.repeats != 0);
    point = mix(point, size * fract(point / size), repeats);
    vec3 gaps = min(point, size - point);
    bool is_inside = min(min(gaps.x, gaps.y), gaps.z) >= 0;

    // The two centres around the point, along each axis. Past the outermost centre, a field wraps or stays level.
    vec3 below = floor(clamp(point, vec3(0), size) - 0.5), share = clamp(point - 0.5 - below, 0, 1);
    uvec3 last = field.voxels - 1;
    uvec3 low = mix(uvec3(max(below, 0)), last * field.repeats, lessThan(below, vec3(0)));
    uvec3 high = mix(uvec3(below + 1), last * (1 - field.repeats), greaterThanEqual(below + 1, size));

    vec3 sum = vec3(0);
    for (uint corner = 0; corner < 8; corner++) {
        bvec3 is_high = bvec3(uvec3(corner) & uvec3(1, 2, 4));
        uvec3 voxel = min(mix(low, high, is_high), last);
        vec3 weight = mix(1 - share, share, is_high);
        uint index = (voxel.z * field.voxels.y + voxel.y) * field.voxels.x + voxel.x;
        sum += weight.x * weight.y * weight.z * field_vectors[field.start + index].xyz;
    }
    return vec4(mat3(field.to_acceleration) * sum, field.drag) * float(is_inside);
}

#endif
