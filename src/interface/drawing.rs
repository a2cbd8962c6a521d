//! The data of the passes that turn particles into a picture.

use glam::{Mat4, UVec2, UVec4, Vec2, Vec3, Vec4};

use super::{
    algorithms::{DispatchArguments, SortArguments},
    bindings::Binding,
    lighting::LightingUniforms,
    simulation::Colliders,
};

shared! {
    /// Slots that each invocation of `compact.comp` looks at.
    const COMPACT_ROUNDS: u32 = 8;
    const SPHERE_LEVELS: u32 = 4;
    /// Pieces that each segment of a trail is drawn in.
    const TRAIL_SUBDIVISIONS: u32 = 3;
    /// The emitters in one draw group. A sprite names its material in one byte.
    const MAX_MATERIALS: u32 = 256;
    /// The sprite arrays of one draw group. With their normal arrays, they leave four of the 16 images that every
    /// device lets a shader sample.
    const MAX_SPRITE_ARRAYS: u32 = 6;
    /// The sprites in one instance of the pulled path, and in one workgroup of the mesh path.
    const PULLED_SPRITES: u32 = 256;
    const MESH_SPRITES: u32 = 32;
    /// The most sprites of a list that `coverage.comp` looks at, and the area of the whole picture in its sums.
    const COVERAGE_SAMPLES: u32 = 16384;
    const COVERAGE_OF_PICTURE: u32 = 131072;
    /// The layers that one invocation of `fill.comp` blends, and the rounds of one of `arithmetic.comp`.
    const CEILING_ROUNDS: u32 = 64;
    /// The bits of [`Material::flags`].
    const MATERIAL_BLENDS_FRAMES: u32 = 1;
    const MATERIAL_LIES_FLAT: u32 = 2;
    const MATERIAL_IS_ADDITIVE: u32 = 4;
    /// Its slots hold the joints of strips, and their texture repeats.
    const MATERIAL_IS_STRIP: u32 = 8;
    const MATERIAL_REPEATS: u32 = 16;
    /// A texture's length along a strip, in fixed point.
    const TEXTURE_LENGTH: u32 = 1 << 14;
    ---
    enum AppearanceKind as "APPEARANCE" { Gradient, Size, Spin, BounceFade, BounceColor, BounceInvert }
    enum FacingKind as "FACING" { Camera, Pixels, Axis, Velocity, Plane, Surface }
    /// What fills a sprite's quad.
    enum SpriteShapeKind as "SPRITE" { Dot, Square, Glow, Texture }
    /// What a particle is drawn as. A sphere is a mesh with levels of detail, and a pole that faces the camera.
    enum ParticleForm as "FORM" { Sprite, Sphere, Mesh }
    enum TrailTexture as "TRAIL_TEXTURE" { None, Stretched, Tiled, Fixed }
    /// What a mesh has of its own. One with a texture has vertex colours too.
    enum MeshColors as "MESH_COLORS" { None, Vertices, Textures }
    enum BlendKind as "BLEND" { Alpha, Additive, Opaque }
    /// How the items of a list make up an indirect draw.
    enum ListKind as "LIST" {
        /// The vertices of all of them form one instance.
        Vertices,
        /// Each is an instance.
        Instances,
        /// `PULLED_SPRITES` of them are an instance of an indexed draw.
        IndexedInstances,
        /// `MESH_SPRITES` of them are a workgroup of a mesh shader.
        MeshTasks,
        /// Each is an instance of an indexed draw.
        Meshes,
    }
    /// How an object of the scenery is shaded. Objects are drawn in this order.
    enum SceneryMaterial as "SCENERY" { Matte, Ground, Glass, Unlit }
    /// The shape in an object's own space that its outline is smoothed to, if any.
    enum SceneryOutline as "OUTLINE" { Any, Ball, Dome, Disc, Ring }
    enum TonemapKind as "TONEMAP" { None, Reinhard, Filmic, HeatMap }
    ---
    /// View space is right-handed and looks down -Z.
    struct CameraUniforms {
        from_world: Mat4,
        to_world: Mat4,
        projection: Mat4,
        unprojection: Mat4,
        /// The four side planes of the frustum in view space, facing in, one to a column.
        sides: Mat4,
        size: Vec2,
        /// Pixels that a metre covers at clip w = 1, along the view's X and Y, signed.
        pixels_per_metre: Vec2,
        /// 1 where nearer means a greater depth value, else -1.
        nearer: f32,
        /// 1 for perspective, 0 for orthographic.
        perspective: f32,
        /// Seconds from the moment that the frame shows to the end of the latest step.
        lag: f32,
        pad: f32,
    }

    /// These share a block, because lavapipe 22.3 corrupts its own memory when a shader has more than three.
    struct SceneUniforms { camera: CameraUniforms, colliders: Colliders, lighting: LightingUniforms }

    /// A key of a piecewise linear curve, with the segment that leads to it.
    struct CurveKey { value: Vec4, segment_start: f32, segment_slope: f32, pad: Vec2 }

    /// The values of one appearance modifier. `appearance.glsl` says what each kind keeps in `a`.
    struct AppearanceModifier { a: Vec4, first_key: u32, keys: u32, counts_down: u32, pad: u32 }

    /// What all the sprites of one emitter share.
    struct Material {
        /// In view space, or zero if they face the camera.
        axis: Vec3,
        shape: u32,
        /// If it is negative, the sprites erode instead, behind an edge of that softness.
        cutoff: f32,
        /// The texel's share in a mix with the particle's colour. If it is negative, the two are multiplied.
        texel_share: f32,
        soft: f32,
        /// The layer of its sprite array that holds the first frame.
        first_layer: u32,
        /// Texels in a frame.
        frame_size: Vec2,
        flags: u32,
        /// The share of a light from straight behind that comes through. If it is negative, the sprites take no light.
        forward_scattering: f32,
        sprite_array: u32,
        /// The mip level of that array at which its frames have their own size.
        finest_mip: f32,
        first_outline: u32,
        has_normal_map: u32,
    }

    /// How an emitter's particles appear.
    struct AppearanceUniforms {
        /// Ranges, each as its least value and its width.
        width: Vec2,
        height: Vec2,
        alpha: Vec2,
        intensity: f32,
        /// Whether the height has a random value of its own. Otherwise it equals the width.
        separate_height: u32,
        /// This many of the first `keys` are the bounds of the colour at birth, or its palette.
        colors: u32,
        /// 0 draws every particle white.
        saturation: f32,
        stretch: f32,
        /// Its index among the materials of its draw group.
        material_index: u32,
        frames: u32,
        /// Zero plays the frames once over the life.
        frame_rate: f32,
        frames_count_down: u32,
        random_frame: u32,
        /// The depth up to which sprites are invisible, and the further depth over which they fade in.
        near_fade: Vec2,
        pivot: Vec2,
        material: Material,
        modifiers: [AppearanceModifier; 16],
        keys: [CurveKey; 272],
    }

    /// A particle as it is drawn in this frame. A mesh keeps its orientation in `frames` and `rotation`. Sorting and
    /// measuring mostly need only the first 16 bytes, which are a plane of their own. `flat_sprites.glsl` and
    /// `strip_joints.glsl` say what those keep in other ways.
    struct Sprite {
        /// In view space.
        position: Vec3,
        /// Two half floats: half the width and height in pixels. A negative one mirrors the sprite.
        extent: u32,
        /// Four half floats: linear, not premultiplied.
        color: UVec2,
        /// Four bytes: the material, the flipbook frame, the next frame, and the blend between those two.
        frames: u32,
        /// Two signed normalized values: the cosine and sine of its rotation on screen.
        rotation: u32,
    }

    /// The front end of a trail, or one particle of a ribbon, as it is drawn in this frame.
    struct TrailHead {
        /// In view space.
        position: Vec3,
        /// In the unit of the particle's size. Zero if there is no trail.
        half_width: f32,
        /// Four half floats: linear, not premultiplied.
        color: UVec2,
        /// The seconds since the particle was here, and its age then.
        since_head: f32,
        age: f32,
        /// The index of its instance.
        instance: u32,
        /// The particle's, in metres of the world.
        travelled: f32,
        /// For a ribbon: the particle's birth number, and the direction that its facing gives, in view space.
        number: u32,
        direction: u32,
    }

    struct Materials { list: [Material; 256] }

    /// The octagon around a flipbook frame: how far it reaches along +X, +Y, -X, -Y, and along the diagonal after each.
    struct Outline { straight: Vec4, diagonal: Vec4 }

    /// Room for any of the indirect draw commands. Only an indexed one has a fifth word, its first instance.
    struct DrawArguments {
        words: UVec4,
        fifth_word: u32,
        /// The part of the draw list that it draws.
        first: u32,
        items: u32,
        pad: u32,
    }

    /// A draw group's counts in this frame.
    struct DrawCounters {
        /// First, so that the sort can bind it. `sort.pairs` is the length of the draw list.
        sort: SortArguments,
        /// A dispatch with an invocation for each listed sprite.
        each_listed: DispatchArguments,
        /// For each level of detail.
        draws: [DrawArguments; 5],
        /// Counted only while splatting, to work out how many were splatted.
        culled: u32,
        /// The cull adds to this. Compaction moves it to `culled`, and clears it for the next frame.
        culled_sum: u32,
        /// Written only by the tiled path: the sprites that it blended.
        tiled: u32,
        pad: u32,
    }

    /// A range of the vertices of an indirect draw, or of its instances.
    struct DrawPiece {
        draw: u32,
        first: u32,
        count: u32,
        /// A `ListKind`.
        kind: u32,
        /// Where its own arguments go.
        first_word: u32,
        pad0: u32,
        pad1: Vec2,
    }

    struct Vertex { position: Vec4, normal: Vec4 }
    /// `texture` is one more than its layer, or zero for none. Its second byte is that layer's finest mip level.
    struct VertexColor { uv: Vec2, color: u32, texture: u32 }

    /// An object of the scenery.
    struct ObjectUniforms { to_world: Mat4, normal_to_world: Mat4, color: Vec4, grid: f32, pad0: f32, pad1: Vec2 }

    /// The gradient map.
    struct GradientUniforms { keys: [CurveKey; 16] }

    /// The colour from a strip's head to its tail, the length of one repeat of its texture, the index of its material,
    /// and the particles in each ribbon.
    struct TrailUniforms { gradient: GradientUniforms, tile: f32, material_index: u32, points: u32, pad: u32 }

    /// `hills` is the sine of their angle above the horizon.
    struct SkyUniforms { gradient: GradientUniforms, sun_direction: Vec3, hills: f32, glow: Vec4, reflection: Vec4 }

    /// A sample of one emitter's sprites in a draw list: how many there are, and the area that they cover.
    struct Coverage { sprites: u32, area: u32, pad: Vec2 }

    /// A particle with every attribute, for the host to read.
    struct ParticleRecord {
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

    /// The slots of the draw group, and the vertices or indices of one sprite.
    struct CompactPush { slots: u32, vertices: u32, pad: Vec2 }
    /// `layers` is the mean number of a mesh's triangles behind a point of its outline.
    struct LevelPush { level: u32, layers: f32, soft: f32, pad: f32 }
    struct RangePush { first: u32, count: u32, pad: Vec2 }
    /// `count` is a power of two. `flip` is zero, or one less than it to go through the words from the far end.
    struct RacePush { count: u32, flip: u32, value: u32, pad: u32 }
    struct TrailHeadPush { width: f32, alpha: f32, pad: Vec2 }
    struct TrailPush { near_fade: Vec2, duration: f32, pad: f32 }
    /// The farthest shift, as a share of the picture's height.
    struct DistortionPush { strength: f32, pad0: f32, pad1: Vec2 }
    struct BloomPush { texel: Vec2, threshold: f32, radius: f32 }
    struct TonemapPush { texel: Vec2, exposure: f32, bloom: f32 }
    struct OverlayPush { texel: Vec2, pad: Vec2 }
}

/// The bindings of a draw group's textures. Shaders count on from the first of each.
pub const SPRITE_ARRAYS: [Binding; MAX_SPRITE_ARRAYS as usize] = [
    Binding::SpriteArray,
    Binding::SpriteArray1,
    Binding::SpriteArray2,
    Binding::SpriteArray3,
    Binding::SpriteArray4,
    Binding::SpriteArray5,
];
pub const NORMAL_ARRAYS: [Binding; MAX_SPRITE_ARRAYS as usize] = [
    Binding::NormalArray,
    Binding::NormalArray1,
    Binding::NormalArray2,
    Binding::NormalArray3,
    Binding::NormalArray4,
    Binding::NormalArray5,
];
