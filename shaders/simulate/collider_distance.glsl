// The signed distance from a point to each kind of collider, less the particle's radius.
#ifndef COLLIDER_DISTANCE_GLSL
#define COLLIDER_DISTANCE_GLSL
#include "common/depth.glsl"
#include "particle/attributes.glsl"

layout(binding = BINDING_DISTANCE_FIELDS) readonly restrict buffer DistanceFields { float distances[]; };

struct SurfaceDistance {
    float gap;    // negative on the wrong side
    vec3 normal;  // toward the right side
};

// Colliders are sorted by kind, so an index tells the kind. For a kind that the effect lacks, `start < end` is a false
// constant, and the driver removes that kind's code even if it does not unroll the loop.
bool is_within(uint index, uint start, uint end) { return start < end && index - start < end - start; }
bool is_plane(uint index) { return is_within(index, 0, PLANES_END); }
bool is_ellipsoid(uint index) { return is_within(index, PLANES_END, ELLIPSOIDS_END); }
bool is_box(uint index) { return is_within(index, ELLIPSOIDS_END, BOXES_END); }
bool is_field(uint index) { return is_within(index, BOXES_END, FIELDS_END); }
bool is_depth(uint index) { return is_within(index, FIELDS_END, COLLIDER_COUNT); }

// Runs `body` with `i` set to each collider's index in turn. A kernel that runs for every slot defines
// UNROLL_COLLIDERS. For a few colliders its loops are then unrolled, so that each gets only its own kind's code. With
// many, that would make a huge kernel. With several meshes, it would run out of scalar registers.
#define HAS_FEW_COLLIDERS (COLLIDER_COUNT <= MOST_UNROLLED_COLLIDERS && FIELDS_END <= BOXES_END + 1)
#define ROLLED_LOOP(i, body) [[dont_unroll]] for (uint i = 0; i < COLLIDER_COUNT; i++) body
#ifdef UNROLL_COLLIDERS
#define FOR_EACH_COLLIDER(i, body)                                     \
    if (HAS_FEW_COLLIDERS) {                                           \
        [[unroll]] for (uint i = 0; i < COLLIDER_COUNT; i++) body      \
    } else {                                                           \
        ROLLED_LOOP(i, body)                                           \
    }
#else
#define FOR_EACH_COLLIDER(i, body) ROLLED_LOOP(i, body)
#endif

Collider load_collider(uint index) {
    Collider collider = scene.colliders.list[index];
    collider.radius = INSTANCED ? motion.radius * placement.scale : motion.radius;
    if (FOLLOWING_COLLIDERS != 0 && (FOLLOWING_COLLIDERS >> index & 1) != 0) {
        [[unroll]] for (uint axis = 0; axis < 3; axis++) {
            collider.rotation[axis].xyz = rotate(placement.rotation, collider.rotation[axis].xyz);
        }
        collider.center = placement.position + from_instance(collider.center);
        vec3 normal = rotate(placement.rotation, collider.extent);
        collider.extent = is_plane(index) ? normal : collider.extent * placement.scale;
        collider.cell *= placement.scale;
        collider.scale *= placement.scale;
    }
    return collider;
}

vec3 to_local(Collider collider, vec3 vector) { return vector * mat3(collider.rotation); }
vec3 from_local(Collider collider, vec3 vector) { return mat3(collider.rotation) * vector; }

// A collider's size, grown by the particle's radius, or shrunk by it if particles stay inside.
vec3 grown_extent(Collider collider) {
    return max(collider.extent + collider.side * collider.radius, CONTACT_DISTANCE);
}

SurfaceDistance distance_to_plane(Collider plane, vec3 point) {
    return SurfaceDistance(dot(point - plane.center, plane.extent) - plane.radius, plane.extent);
}

// The normal points along position / radii². Reflecting in the space where the ellipsoid is a sphere would not keep
// a particle's speed. The gap is measured to the tangent plane where the line from the centre meets the surface.
SurfaceDistance distance_to_ellipsoid(Collider ellipsoid, vec3 point) {
    vec3 radii = grown_extent(ellipsoid);
    vec3 unit = to_local(ellipsoid, point - ellipsoid.center) / radii;
    vec3 slope = normalize_or(unit, vec3(0, 1, 0)) / radii;
    float scale = ellipsoid.side * inversesqrt(dot(slope, slope));
    return SurfaceDistance((length(unit) - 1) * scale, from_local(ellipsoid, slope * scale));
}

SurfaceDistance distance_to_box(Collider box, vec3 point) {
    vec3 local = to_local(box, point - box.center);
    vec3 gaps = abs(local) - grown_extent(box);
    float gap = max_component(gaps);
    vec3 axis = gaps.x == gap ? vec3(1, 0, 0) : gaps.y == gap ? vec3(0, 1, 0) : vec3(0, 0, 1);
    return SurfaceDistance(gap, from_local(box, dot(axis, local) < 0 ? -axis : axis));
}

SurfaceDistance distance_to_field(Collider field, vec3 point) {
    vec3 wanted = to_local(field, point - field.center) / field.cell;
    vec3 at = clamp(wanted, vec3(0), vec3(field.field_size - 1));
    uvec3 cell = min(uvec3(at), field.field_size - 2);
    vec3 f = at - vec3(cell);

    float value = 0;
    vec3 slope = vec3(0);
    [[unroll]] for (uint i = 0; i < 8; i++) {
        uvec3 corner = uvec3(i, i >> 1, i >> 2) & 1u;
        uvec3 p = cell + corner;
        float stored = distances[field.field_start + (p.z * field.field_size.y + p.y) * field.field_size.x + p.x];
        vec3 weight = mix(1 - f, f, vec3(corner));
        value += stored * weight.x * weight.y * weight.z;
        slope += stored * (vec3(corner) * 2 - 1) * weight.yzx * weight.zxy;
    }
    // Beyond the grid, the mesh is at least this far away.
    float beyond = distance(wanted, at) * field.cell;
    float gap = beyond > 0 ? length(vec2(beyond, value * field.scale)) : value * field.scale;
    return SurfaceDistance(gap - field.radius, from_local(field, normalize_or(slope, vec3(0, 1, 0))));
}

// The offset to the surface at a neighbouring pixel. Of the two neighbours it takes the one nearer in depth, so that
// it does not cross a silhouette.
vec3 surface_step(ivec2 pixel, vec3 here, ivec2 along) {
    vec3 after = scene_at(pixel + along) - here, before = here - scene_at(pixel - along);
    return abs(after.z) < abs(before.z) ? after : before;
}

// Each pixel of the depth buffer is treated as a solid slab: its tangent plane, and `cell` metres behind that.
SurfaceDistance distance_to_depth(Collider slab, vec3 point) {
    vec3 in_view = to_view(point);
    vec4 clip = to_clip(in_view);
    bool is_on_screen = clip.w > 0 && all(lessThan(abs(clip.xy), clip.ww));
    ivec2 pixel = is_on_screen ? ivec2(to_pixel(clip)) : ivec2(0);
    bool is_background = depth_at(pixel) == (scene.camera.nearer > 0 ? 0 : 1);

    vec3 here = scene_at(pixel);
    vec3 across = cross(surface_step(pixel, here, ivec2(1, 0)), surface_step(pixel, here, ivec2(0, 1)));
    vec3 normal = normalize_or(across, vec3(0, 0, 1));
    if (dot(normal, toward_camera(here)) < 0) normal = -normal;
    float gap = dot(in_view - here, normal) - slab.radius;
    bool is_behind_slab = gap < -slab.cell || here.z - in_view.z > 4 * slab.cell;
    bool is_clear = !is_on_screen || is_background || is_behind_slab;
    normal = mix(mat3(scene.camera.to_world) * normal, vec3(0), bvec3(is_clear));
    return SurfaceDistance(mix(min(gap, slab.cell), slab.cell, is_clear), normal);
}

SurfaceDistance distance_to(uint index, vec3 point) {
    Collider collider = load_collider(index);
    if (is_plane(index)) return distance_to_plane(collider, point);
    if (is_ellipsoid(index)) return distance_to_ellipsoid(collider, point);
    if (is_box(index)) return distance_to_box(collider, point);
    if (is_field(index)) return distance_to_field(collider, point);
    return is_depth(index) ? distance_to_depth(collider, point) : SurfaceDistance(NEVER, vec3(0));
}

#endif
