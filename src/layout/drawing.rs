//! The data of the passes that turn particles into a picture.

use glam::{Mat4, UVec2, UVec4, Vec2, Vec3, Vec4};

use super::{Colliders, Work};

shared! {
    /// Slots that each invocation of `gather.comp` looks at. A workgroup's share divides any batch's room.
    const GATHER_ROUNDS: u32 = 8;
    /// Keys that the radix sort handles as one piece.
    const SORT_TILE: u32 = 2048;
    /// Invocations in a workgroup of the sort's serial kernels.
    const SORT_LANES: u32 = 16;
    const SPHERE_LEVELS: u32 = 4;
    /// Pieces that each leg of a trail is drawn in.
    const TRAIL_SUBDIVISIONS: u32 = 3;
    const MAX_LIGHTS: u32 = 256;
    ---
    enum TintKind as "TINT" { Gradient, Size, Spin, BounceFade, BounceColor, BounceInvert }
    enum FacingKind as "FACING" { Camera, Pixels, Axis, Velocity }
    /// What covers a sprite's quad.
    enum Figure as "FIGURE" { Dot, Square, Glow, Texture }
    /// How a sprite becomes triangles.
    enum RasterPath as "PATH" { Geometry, Instanced, Pulled }
    enum BlendKind as "BLEND" { Alpha, Additive, Opaque }
    enum Finish as "FINISH" { Matte, Ground, Glass, Unlit }
    enum TonemapKind as "TONEMAP" { None, Reinhard, Filmic, HeatMap }
    /// The indirect dispatches in a [`Tally`].
    enum SortJob as "SORT" { Tiles, SerialTiles, Scan }
    ---
    /// The camera. View space is right-handed and looks down -Z.
    struct View {
        from_world: Mat4,
        to_world: Mat4,
        projection: Mat4,
        unprojection: Mat4,
        /// The frustum's four sides in view space, facing in, one to a column.
        sides: Mat4,
        size: Vec2,
        /// Pixels that a metre covers at clip w = 1, along the view's X and Y, signed.
        pixels_per_metre: Vec2,
        /// 1 where nearer means a greater depth value, else -1.
        nearer: f32,
        /// 1 for perspective, 0 for orthographic.
        perspective: f32,
        /// Seconds that the frame lies before the latest step.
        lag: f32,
        /// The widest sprite, in pixels, that is splatted.
        splat_limit: f32,
    }

    /// One block for both, because lavapipe 22.3 corrupts its own memory when a shader has more than three.
    struct World { view: View, colliders: Colliders }

    /// A key of a piecewise linear curve, with the leg that leads to it.
    struct Key { value: Vec4, leg_start: f32, leg_slope: f32, pad: Vec2 }

    /// The values of one modifier of appearance. `tints.glsl` says what each kind keeps where.
    struct Tint { a: Vec4, first_key: u32, keys: u32, counts_down: u32, pad: u32 }

    /// What all the sprites of one emitter share.
    struct Material {
        /// In view space, or zero if they face the camera.
        axis: Vec3,
        figure: u32,
        cutoff: f32,
        /// Negative multiplies texel and colour.
        texel_share: f32,
        soft: f32,
        first_layer: u32,
        /// Texels in a layer of the sheet.
        layer_size: Vec2,
        blends_frames: u32,
        pad: u32,
    }

    /// How an emitter's particles appear.
    struct Look {
        /// Ranges, each as its least value and its width.
        width: Vec2,
        height: Vec2,
        alpha: Vec2,
        intensity: f32,
        /// Whether the height is drawn apart from the width.
        separate_height: u32,
        /// The first keys are the bounds of the colour at birth, or its palette.
        colors: u32,
        /// 0 draws every particle white.
        saturation: f32,
        stretch: f32,
        /// Its place among the materials of its batch.
        material_index: u32,
        frames: u32,
        /// Zero plays the frames once over the life.
        frame_rate: f32,
        frames_count_down: u32,
        random_frame: u32,
        material: Material,
        tints: [Tint; 16],
        keys: [Key; 272],
    }

    /// A particle as it is drawn in this frame.
    struct Sprite {
        /// In view space.
        position: Vec3,
        /// Four bytes: material, frame, next frame, and how far it is between them.
        cell: u32,
        /// Four halves: linear, not premultiplied.
        color: UVec2,
        /// Two halves: half the width and height in pixels. Negative mirrors.
        extent: u32,
        /// Two signed fractions: the cosine and sine of its turn on screen.
        roll: u32,
    }

    struct Materials { list: [Material; 64] }

    /// The octagon around a frame: its reach along +X, +Y, -X, -Y, and along the diagonal after each.
    struct Outline { straight: Vec4, diagonal: Vec4 }

    /// A batch's counts in this frame.
    struct Tally {
        jobs: [Work; 3],
        /// Indirect draw arguments for each level of detail.
        draws: [UVec4; 4],
        /// Where each level starts in the list.
        firsts: UVec4,
        visible: u32,
        /// Counted only while splatting, where it tells how many were splatted.
        culled: u32,
        culled_so_far: u32,
        pad: u32,
    }

    /// A point light in world space.
    struct Light { position: Vec4, color: Vec4 }

    struct Vertex { position: Vec4, normal: Vec4 }

    /// A piece of scenery and the light on it.
    struct Solid {
        to_world: Mat4,
        normal_to_world: Mat4,
        color: Vec4,
        ambient: Vec4,
        sun: Vec4,
        sun_direction: Vec3,
        grid: f32,
    }

    /// The gradient map.
    struct Grading { keys: [Key; 16] }

    /// A particle as the dump shows it.
    struct Row {
        position: Vec3,
        age: f32,
        velocity: Vec3,
        id: u32,
        color: Vec4,
        lifetime: f32,
        size: f32,
        bounces: u32,
        alive: u32,
    }

    struct GatherPush { room: u32, vertices: u32, pad: Vec2 }
    struct SortPush { shift: u32, pad0: u32, pad1: Vec2 }
    struct LevelPush { level: u32, pad0: u32, pad1: Vec2 }
    struct RangePush { first: u32, count: u32, pad: Vec2 }
    struct LightPush { samples: u32, power: f32, pad: Vec2 }
    struct TrailPush { since_point: f32, interval: f32, width: f32, alpha: f32 }
    struct BloomPush { texel: Vec2, threshold: f32, radius: f32 }
    struct TonemapPush { texel: Vec2, exposure: f32, bloom: f32 }
    struct OverlayPush { texel: Vec2, pad: Vec2 }
}
