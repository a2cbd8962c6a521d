// The shadow of a particle that may be longer than it is wide. It is taken as an ellipsoid, whose outline from the sun
// is an ellipse, and is spread along that ellipse's long axis.
#ifndef LONG_SHADOW_GLSL
#define LONG_SHADOW_GLSL
#include "cull/orientation.glsl"
#include "shadows/density.glsl"

// Its three half axes in the world. A flat sprite is as deep as it is wide across its length.
mat3 ellipsoid_of(InterpolatedParticle current, vec2 size) {
    vec3 lengths = vec3(size, min(size.x, size.y));
    mat3 axes = mat3(scene.camera.to_world);
    if (FORM == FORM_MESH || FACING != FACING_CAMERA) {
        // A sprite that faces its velocity or turns on an axis lies as a mesh would.
        vec4 turn = mesh_orientation(current);
        axes = mat3(rotate(turn, vec3(1, 0, 0)), rotate(turn, vec3(0, 1, 0)), rotate(turn, vec3(0, 0, 1)));
        lengths = FORM == FORM_MESH ? size.xyy * push.proportions : FACING == FACING_AXIS ? size.xyx : size.xyy;
        if (FORM != FORM_MESH && IS_FLAT) lengths = vec3(size.x, min(size.x, size.y), size.y);
    } else {
        vec2 spin = on_circle(current.appearance.angle);
        axes *= mat3(spin, 0, -spin.y, spin.x, 0, 0, 0, 1);
    }
    return 0.5 * mat3(axes[0] * lengths.x, axes[1] * lengths.y, axes[2] * lengths.z);
}

// In cells.
struct Ellipse {
    vec2 along;  // the direction of its long axis
    vec2 radii;  // long and short
    float tilt;  // the slices that the long axis goes deeper in each cell
};

// The columns of `axes` are half axes in cells and slices. The ellipse's axes are the eigenvectors of a 2 x 2 matrix.
Ellipse outline_from_sun(mat3 axes) {
    mat3 rows = transpose(axes);
    float xx = dot(rows[0], rows[0]), xy = dot(rows[0], rows[1]), yy = dot(rows[1], rows[1]);
    float long_squared = max(0.5 * (xx + yy) + length(vec2(0.5 * (xx - yy), xy)), 1e-12);
    vec2 toward = mix(vec2(xy, long_squared - xx), vec2(long_squared - yy, xy), bvec2(xx > yy));
    vec2 along = normalize_or(vec3(toward, 0), vec3(1, 0, 0)).xy;
    vec2 radii = vec2(long_squared, length(cross(rows[0], rows[1]))) * inversesqrt(long_squared);
    return Ellipse(along, radii, dot(rows[2], along.x * rows[0] + along.y * rows[1]) / long_squared);
}

// It walks along X of the grid, or along Y if the ellipse lies more that way, and visits only a band of cells across.
void add_long_particle(bool casts, vec3 at, Ellipse ellipse, float opacity, float dither) {
    float short_radius = min(ellipse.radii.y, MOST_RADIUS), blur = max(short_radius, LEAST_RADIUS);
    float long_radius = min(ellipse.radii.x, MOST_RADIUS * MOST_RADIUS / blur);
    float blocked = 4 * long_radius * short_radius * opacity;
    // It is a blurred box. One that is half a cell each way gives the shares of a round particle.
    vec2 box = vec2(max(long_radius - blur, 0), 0) + 0.5, reach = box + blur;

    bool is_steep = abs(ellipse.along.y) > abs(ellipse.along.x);
    vec2 along = is_steep ? ellipse.along.yx : ellipse.along, center = is_steep ? at.yx : at.xy;
    vec2 walk = clamp(center.x + dot(reach, abs(along)) * vec2(-1, 1), 0, SHADOW_CELLS);
    float half_band = reach.y / abs(along.x);
    const int CELLS = int(SHADOW_CELLS), SIDE = int(DENSITY_TEAM_SIDE);
    ivec2 first = ivec2(clamp(int(walk.x), 0, CELLS), 0) + place_in_team(), place = first;
    ivec2 end = clamp(ivec2(ceil(vec2(walk.y, 2 * half_band))), ivec2(0), ivec2(CELLS, 4 * MOST_RADIUS));
    for (bool more = casts && blocked > 0 && all(lessThan(first, end)); more; more = place.x < end.x) {
        float ahead = place.x + 0.5 - center.x;
        float row = ceil(center.y + ahead * along.y / along.x - half_band - 0.5) + place.y;
        vec2 offset = vec2(ahead, row + 0.5 - center.y) * mat2(along, -along.y, along.x);
        vec2 share = (share_below(offset + box, blur) - share_below(offset - box, blur)) / (2 * box);
        if (row >= 0 && row < CELLS && share.x * share.y > 0) {
            ivec2 column = is_steep ? ivec2(row, place.x) : ivec2(place.x, row);
            float z = at.z + ellipse.tilt * clamp(offset.x, -long_radius, long_radius);
            add_to_column(column, z, blocked * share.x * share.y, dither);
        }
        place = place.y + SIDE < end.y ? ivec2(place.x, place.y + SIDE) : ivec2(place.x + SIDE, first.y);
    }
}

#endif
