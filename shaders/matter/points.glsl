// The working copy of a particle during the substeps of one step, in cells and substeps. The copies are sorted by
// block, and stored in POINT_PLANES planes. A shader that writes them defines WRITES_POINTS.
#ifndef POINTS_GLSL
#define POINTS_GLSL
#include "common/dispatch.glsl"
#include "common/texel_loads.glsl"
#include "matter/state.glsl"

layout(binding = BINDING_SORT_ARGUMENTS) readonly restrict buffer Arguments { SortArguments arguments; };
#ifdef WRITES_POINTS
layout(binding = BINDING_POINTS) restrict buffer Points { uvec4 points[]; };
uvec4 points_at(uint index) { return points[index]; }
#else
layout(binding = BINDING_POINTS) readonly restrict buffer Points { uvec4 points[]; };
QUAD_LOADER(points_at, points, BINDING_POINTS)
#endif

struct Point {
    // These four stay the same for the step. The owner is its instance, or NO_OWNER if it takes no part.
    vec3 start;
    uint owner;
    vec3 acceleration;
    float undragged_share;
    // Kept apart from `start`, so that a slow motion far from the origin is not rounded away.
    vec3 moved;
    vec3 velocity;
    MatterState state;
};

// What the forces make of its velocity in one substep.
vec3 forced_velocity(Point point) {
    return clamp(point.velocity * point.undragged_share + point.acceleration, -FASTEST_MATTER, FASTEST_MATTER);
}

vec4 plane_of(uint index, uint plane) {
    return uintBitsToFloat(points_at(index_in_planes(index, plane, POINT_PLANES)));
}

Point load_point(uint index) {
    uvec4 start = points_at(index_in_planes(index, 0, POINT_PLANES));
    vec4 force = plane_of(index, 1), moved = plane_of(index, 2), velocity = plane_of(index, 3);
    mat3x4 columns = mat3x4(plane_of(index, 4), plane_of(index, 5), plane_of(index, 6));
    MatterState state = MatterState(mat3(columns), moved.w, mat3(0), 0, 0);
    if (MATTER == MATTER_SAND) {
        state.shear = shear_of(vec2(velocity.w, plane_of(index, 7).x), vec3(columns[0].w, columns[1].w, columns[2].w));
    } else {
        state.foam = columns[0].w;
        state.spray = columns[1].w;
    }
    return Point(uintBitsToFloat(start.xyz), start.w, force.xyz, force.w, moved.xyz, velocity.xyz, state);
}

#ifdef WRITES_POINTS
void set_plane(uint index, uint plane, vec4 value) {
    points[index_in_planes(index, plane, POINT_PLANES)] = floatBitsToUint(value);
}

// All that a substep changes.
void store_changes(uint index, Point point) {
    MatterState state = point.state;
    vec3 rest = MATTER == MATTER_SAND ? off_diagonal(state.shear) : vec3(state.foam, state.spray, 0);
    set_plane(index, 2, vec4(point.moved, state.swelling));
    set_plane(index, 3, vec4(point.velocity, state.shear[0].x));
    [[unroll]] for (uint i = 0; i < 3; i++) set_plane(index, 4 + i, vec4(state.gradient[i], rest[i]));
    if (MATTER == MATTER_SAND) set_plane(index, 7, state.shear[1].yyyy);
}

void store_point(uint index, Point point) {
    points[index_in_planes(index, 0, POINT_PLANES)] = uvec4(floatBitsToUint(point.start), point.owner);
    set_plane(index, 1, vec4(point.acceleration, point.undragged_share));
    store_changes(index, point);
}
#endif

#endif
