//! The macro that declares a constant, enum or struct in Rust and in GLSL at once.

use glam::{Mat4, UVec2, UVec3, UVec4, Vec2, Vec3, Vec4};

/// A type with the same bytes in Rust as in both std140 and std430.
pub trait Shared {
    /// The alignment that GLSL gives it.
    const ALIGN: usize;
    /// The GLSL declaration of a field of this type.
    fn field(name: &str) -> String;
}

macro_rules! primitives {
    ($($rust:ty => $glsl:literal, $align:literal;)*) => {$(
        impl Shared for $rust {
            const ALIGN: usize = $align;
            fn field(name: &str) -> String {
                format!("{} {name}", $glsl)
            }
        }
    )*};
}

primitives! {
    f32 => "float", 4;   Vec2 => "vec2", 8;    Vec3 => "vec3", 16;    Vec4 => "vec4", 16;   Mat4 => "mat4", 16;
    u32 => "uint", 4;    UVec2 => "uvec2", 8;  UVec3 => "uvec3", 16;  UVec4 => "uvec4", 16;
}

impl<T: Shared, const N: usize> Shared for [T; N] {
    const ALIGN: usize = {
        assert!(size_of::<T>().is_multiple_of(16), "std140 would pad the elements of this array");
        16
    };
    fn field(name: &str) -> String {
        T::field(&format!("{name}[{N}]"))
    }
}

/// `DeJong` becomes `DE_JONG`.
pub fn upper_snake_case(camel: &str) -> String {
    let mut name = String::new();
    for letter in camel.chars() {
        if letter.is_uppercase() && !name.is_empty() {
            name.push('_');
        }
        name.push(letter.to_ascii_uppercase());
    }
    name
}

/// `Pod` refuses a struct with hidden padding, and this refuses a field that GLSL would move. Together they prove at
/// compile time that every offset is the same on both sides.
macro_rules! assert_glsl_offsets {
    ($struct:ident { $($field:ident: $type:ty,)* }) => {
        const _: () = {
            assert!(size_of::<$struct>().is_multiple_of(16), "pad this struct to a multiple of 16 bytes");
            $(assert!(
                std::mem::offset_of!($struct, $field).is_multiple_of(<$type as super::declare::Shared>::ALIGN),
                concat!("GLSL would place `", stringify!($field), "` elsewhere"),
            );)*
        };
    };
}

/// Declares the items, and a function `glsl` that returns them as GLSL.
macro_rules! shared {
    (
        $($(#[$const_doc:meta])* const $constant:ident: $const_type:ty = $value:expr;)*
        ---
        $($(#[$enum_doc:meta])* enum $enum:ident as $prefix:literal { $($(#[$variant_doc:meta])* $variant:ident),* $(,)? })*
        ---
        $($(#[$struct_doc:meta])* struct $struct:ident { $($(#[$field_doc:meta])* $field:ident: $type:ty),* $(,)? })*
    ) => {
        $($(#[$const_doc])* pub const $constant: $const_type = $value;)*
        $(
            $(#[$enum_doc])*
            #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
            #[allow(dead_code, reason = "some values are named only by shaders")]
            pub enum $enum { $($(#[$variant_doc])* $variant),* }

            impl From<$enum> for u32 {
                fn from(value: $enum) -> Self {
                    value as Self
                }
            }
        )*
        $(
            $(#[$struct_doc])*
            #[repr(C)]
            #[derive(Debug, Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
            pub struct $struct { $($(#[$field_doc])* pub $field: $type),* }

            impl Default for $struct {
                fn default() -> Self {
                    bytemuck::Zeroable::zeroed()
                }
            }

            impl super::declare::Shared for $struct {
                const ALIGN: usize = 16;
                fn field(name: &str) -> String {
                    format!("{} {name}", stringify!($struct))
                }
            }

            assert_glsl_offsets!($struct { $($field: $type,)* });
        )*

        pub(super) fn glsl() -> String {
            use super::declare::Shared;
            let mut text = String::new();
            $(
                // A vector prints as `UVec3(1, 2, 3)`, which in lower case is GLSL.
                let value = format!("{:?}", $constant).to_lowercase();
                text += &format!("const {} = {value};\n", <$const_type>::field(stringify!($constant)));
            )*
            $($(
                let name = super::declare::upper_snake_case(stringify!($variant));
                text += &format!("const uint {}_{name} = {};\n", $prefix, $enum::$variant as u32);
            )*)*
            $(
                text += concat!("struct ", stringify!($struct), " {\n");
                $(text += &format!("    {};\n", <$type>::field(stringify!($field)));)*
                text += "};\n";
            )*
            text
        }
    };
}
