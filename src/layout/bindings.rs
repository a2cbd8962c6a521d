//! Descriptor bindings and specialization constants, numbered once for all shaders.

use super::declare::shout;

/// What a [`Slot`] holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SlotKind {
    Uniform,
    Storage,
    /// A storage buffer that may be larger than one binding allows, bound as [`Constant::Pages`] windows.
    Paged,
    Texture,
    TextureArray,
}

macro_rules! bindings {
    (
        slots { $($(#[$slot_doc:meta])* $slot:ident: $kind:ident,)* }
        constants { $($(#[$doc:meta])* $constant:ident: $type:ident = $default:literal,)* }
    ) => {
        /// A descriptor binding. In GLSL, `Slot::StateIn` is `SLOT_STATE_IN`.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Slot { $($(#[$slot_doc])* $slot),* }

        impl Slot {
            pub const ALL: &[Self] = &[$(Self::$slot),*];

            pub fn kind(self) -> SlotKind {
                match self { $(Self::$slot => SlotKind::$kind),* }
            }
        }

        /// A specialization constant. In GLSL, `Constant::TrailPoints` is `TRAIL_POINTS`.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Constant { $($(#[$doc])* $constant),* }

        pub(super) fn glsl() -> String {
            let mut text = String::new();
            for slot in Slot::ALL {
                text += &format!("const int SLOT_{} = {};\n", shout(&format!("{slot:?}")), *slot as u32);
            }
            $(
                let (id, name) = (Constant::$constant as u32, shout(stringify!($constant)));
                text += &format!("layout(constant_id = {id}) const {} {name} = {};\n", stringify!($type), $default);
            )*
            text
        }
    };
}

bindings! {
    slots {
        /// The camera and the colliders.
        World: Uniform,
        Motion: Uniform,
        Look: Uniform,
        Materials: Uniform,
        Solid: Uniform,
        Lights: Uniform,
        Grading: Uniform,
        StateIn: Paged,
        StateOut: Paged,
        Sprites: Paged,
        TagsIn: Storage,
        TagsOut: Storage,
        TrailIn: Storage,
        TrailOut: Storage,
        Census: Storage,
        ChildCensus: Storage,
        Jobs: Storage,
        /// The input of a prefix sum: one bit or one count an item.
        Marks: Storage,
        Ranks: Storage,
        EventRanks: Storage,
        EventsIn: Storage,
        EventsOut: Storage,
        Triangles: Storage,
        Fields: Storage,
        Tally: Storage,
        ListIn: Storage,
        ListOut: Storage,
        Outlines: Storage,
        Splats: Storage,
        Vertices: Storage,
        Output: Storage,
        Depth: Texture,
        Source: Texture,
        Bloom: Texture,
        Sheet: TextureArray,
    }
    constants {
        Pages: uint = 1,
        /// Items of 32 bytes in each page, as a power of two.
        PageBits: uint = 22,

        /// Always false. See `SHOW_AS_WRITTEN` in `common.glsl`.
        NeverTrue: bool = false,

        // What an emitter does.
        Shape: uint = 0,
        OnSurface: bool = false,
        /// The dead are reborn at once.
        Population: bool = false,
        /// Births come from another emitter's events.
        HasParent: bool = false,
        LocalSpace: bool = false,
        /// Particles carry a tag beside their 32 bytes.
        Tagged: bool = false,
        InheritsColor: bool = false,
        Scatters: bool = false,
        TrailPoints: uint = 0,
        /// The stack of forces: its length, then four bits for the kind of each.
        Forces: uint = 0,
        ForceKindsLow: uint = 0,
        ForceKindsHigh: uint = 0,
        /// The same for the modifiers of appearance.
        Tints: uint = 0,
        TintKindsLow: uint = 0,
        TintKindsHigh: uint = 0,
        /// Likewise, the legs of each one's curve.
        TintLegsLow: uint = 0,
        TintLegsHigh: uint = 0,
        /// The most iterations of any de Jong map in the stack.
        MapRounds: uint = 0,
        Palette: bool = false,
        /// Colliders are stored by kind, in this order. Each constant is the index where its kind ends.
        PlanesEnd: uint = 0,
        EllipsoidsEnd: uint = 0,
        BoxesEnd: uint = 0,
        FieldsEnd: uint = 0,
        DepthsEnd: uint = 0,
        Trigger: uint = 0,
        ScanBits: bool = false,

        // How it is drawn.
        /// The frame falls between two steps.
        Rewinds: bool = false,
        Facing: uint = 0,
        FacesMotion: bool = false,
        Rolls: bool = false,
        /// Sprites are written for culled and dead particles too, because something reads them by slot.
        WritesAll: bool = false,
        /// The GPU lists the sprites to draw. Otherwise the host does.
        Lists: bool = true,
        /// Nothing alive is culled.
        KeepsAll: bool = false,
        Splatting: bool = false,
        Sorted: bool = false,
        /// Levels of detail.
        Levels: uint = 1,
        Path: uint = 0,
        Corners: uint = 4,
        SingleMaterial: bool = true,
        /// One bit for each `Figure` among the materials.
        Figures: uint = 0,
        /// Some material has a cutoff or mixes its texels.
        Styled: bool = false,
        BlendsFrames: bool = false,
        TurnsOnAxis: bool = false,
        Soft: bool = false,
        HasDepth: bool = false,
        OnTop: bool = false,
        Blend: uint = 0,
        Overdraw: bool = false,
        /// Only the edges of triangles are drawn, so they must show even where the sprite is clear.
        Edges: bool = false,
        LightCount: uint = 0,
        Finish: uint = 0,
        Grid: bool = false,
        GradingKeys: uint = 1,
        HasBloom: bool = false,
        Tonemap: uint = 0,
        Transparent: bool = false,
        /// The target's format encodes sRGB by itself.
        SrgbTarget: bool = false,
    }
}
