//! What is stored for each particle. `shaders/common/planes.glsl` says how it is laid out in memory.
//!
//! To add an attribute, add a line to `optional` below. It becomes a field of `Particle` in Rust and in GLSL. Its
//! memory, its loads and stores, and its way through the CPU twin and into ended trails all follow from that line.

use glam::{UVec4, Vec3, Vec4};

use super::{bindings::Constant, declare::Shared};

/// Declares `Particle`, with `OPTIONAL_ATTRIBUTES` and `fields_in_glsl`, which describe it.
macro_rules! particle {
    (
        always { $($(#[$doc:meta])* $field:ident: $type:ty,)* }
        optional { $($(#[$optional_doc:meta])* $optional:ident: $optional_type:ty where $constant:ident,)* }
    ) => {
        /// A particle's whole state. Its lifetime, colour and size are derived from its id.
        #[repr(C)]
        #[derive(Debug, Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
        pub struct Particle {
            $($(#[$doc])* pub $field: $type,)*
            $($(#[$optional_doc])* pub $optional: $optional_type,)*
        }

        const OPTIONAL_WORDS: usize = (0 $(+ size_of::<$optional_type>())*) / 4;
        const OPTIONAL_ATTRIBUTES: &[OptionalAttribute] = &[$(OptionalAttribute {
            name: stringify!($optional),
            words: size_of::<$optional_type>() / 4,
            needed_by: Constant::$constant,
        }),*];

        assert_glsl_offsets!(Particle { $($field: $type,)* $($optional: $optional_type,)* });
        const _: () = assert!(0 $(+ size_of::<$type>())* == Particle::STATE_BYTES as usize && OPTIONAL_WORDS < 32);

        fn fields_in_glsl() -> Vec<String> {
            vec![$(<$type>::field(stringify!($field)),)* $(<$optional_type>::field(stringify!($optional)),)*]
        }
    };
}

particle! {
    // These fill the two planes of the state buffer.
    always {
        position: Vec3,
        /// In seconds. For a dead particle it is -1, minus the seconds from its death to the end of that step.
        age: f32,
        velocity: Vec3,
        id: u32,
    }
    // An emitter stores each of these only if it sets the specialization constant after `where`. Otherwise it is zero.
    // The constant of one with several words has a bit for each.
    optional {
        bounces: u32 where ColliderCount,
        /// The colour of the parent when this particle was born, from `pack_color`.
        inherited_color: u32 where InheritsColor,
        /// The direction in which it last moved, from `pack_direction`, and its angle about that from upright.
        heading: u32 where KeepsHeading,
        roll: f32 where KeepsRoll,
        /// In the force space.
        birth_position: Vec3 where BirthPositionWords,
        /// The seconds for which it has lain still, and so has not spun.
        time_at_rest: f32 where StopsSpinning,
        /// The emitter's `attributes`.
        custom: [Vec4; 2] where CustomWords,
        age_at_death: f32 where TrailsOutlive,
        /// That of the surface where it was born, from `pack_direction`.
        birth_normal: u32 where KeepsNormal,
        /// The colour of the shape there. Its fourth byte is alpha.
        shape_color: u32 where TakesShapeColor,
        /// For a trail, the length of its path so far. For a ribbon, that of its emitter's at its birth.
        travelled: f32 where KeepsTravelled,
        /// How liquid or sand is deformed, from `pack_matter`.
        matter: [UVec4; 2] where MatterWords,
    }
}

impl Particle {
    /// The size of the attributes that every particle has.
    pub const STATE_BYTES: u64 = 32;
}

impl Shared for Particle {
    const ALIGN: usize = 16;
    fn field(name: &str) -> String {
        format!("Particle {name}")
    }
}

struct OptionalAttribute {
    name: &'static str,
    words: usize,
    needed_by: Constant,
}

/// Each word of the optional attributes in order, as its attribute and its component.
fn optional_words() -> impl Iterator<Item = (&'static OptionalAttribute, usize)> {
    OPTIONAL_ATTRIBUTES.iter().flat_map(|attribute| (0..attribute.words).map(move |component| (attribute, component)))
}

/// The optional attributes that an emitter stores, as a bit for each of their words. Each word is a plane.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct AttributeSet(u32);

impl AttributeSet {
    /// `value_of` gives the value of each of an emitter's specialization constants.
    pub fn needed_by(value_of: impl Fn(Constant) -> u32) -> Self {
        let is_needed = |(attribute, component): (&OptionalAttribute, usize)| match attribute.words {
            1 => value_of(attribute.needed_by) != 0,
            _ => value_of(attribute.needed_by) >> component & 1 != 0,
        };
        let needed = optional_words().enumerate().filter(|&(_, word)| is_needed(word));
        Self(needed.map(|(word, _)| 1 << word).sum())
    }

    pub fn planes(self) -> u32 {
        self.0.count_ones()
    }

    /// For each plane, the index of its word within a `Particle`.
    pub fn words(self) -> impl Iterator<Item = usize> {
        let stored = (0..OPTIONAL_WORDS).filter(move |word| self.0 >> word & 1 != 0);
        stored.map(|word| Particle::STATE_BYTES as usize / 4 + word)
    }
}

impl From<AttributeSet> for u32 {
    fn from(set: AttributeSet) -> Self {
        set.0
    }
}

/// The struct, and a macro that calls `ACTION(word, field)` with the number and the name of each optional word.
pub(super) fn glsl() -> String {
    let fields: String = fields_in_glsl().iter().map(|field| format!("    {field};\n")).collect();
    let action = |(word, (attribute, component)): (usize, (&OptionalAttribute, usize))| {
        let index = match attribute.words {
            1 => String::new(),
            2..=4 => format!("[{component}]"),
            _ => format!("[{}][{}]", component / 4, component % 4),
        };
        format!(" ACTION({word}, {}{index})", attribute.name)
    };
    let actions: String = optional_words().enumerate().map(action).collect();
    format!(
        "struct Particle {{\n{fields}}};\nconst uint OPTIONAL_WORDS = {OPTIONAL_WORDS};\n\
         #define FOR_EACH_OPTIONAL_WORD(ACTION){actions}\n"
    )
}
