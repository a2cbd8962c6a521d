//! The effects and sprites that are embedded in the library.

use crate::effect::diagnostic::suggest;

macro_rules! embed {
    ($include:ident, $folder:literal, $extension:literal: $($name:literal)*) => {
        &[$(($name, $include!(concat!("../../../assets/", $folder, "/", $name, ".", $extension)))),*]
    };
}

pub const EFFECTS: &[(&str, &str)] = embed!(include_str, "effects", "toml":
    "bubble" "fountain" "fire" "attractor" "billboards" "fireworks" "lanterns" "battlefield" "lorenz" "murmuration"
    "volcano" "explosion" "storm" "dissolve" "dam" "hourglass" "galaxies");

pub const SPRITES: &[(&str, &[u8])] = embed!(include_bytes, "sprites", "png":
    "spark" "bird" "leprechaun" "flame" "smoke" "smoke-normals" "ember" "glow" "tree" "health" "marker" "coin"
    "fireball" "ring" "ripple");

/// The columns and rows of a texture that is a built-in flipbook.
pub fn grid_of(texture: &str) -> Option<[u32; 2]> {
    let (name, _) = find("", name_in(texture)?, SPRITES).ok()?;
    ["bird", "leprechaun", "flame", "smoke"].contains(&name).then_some([4, 4])
}

/// The `NAME` of a path that is written `builtin:NAME`.
pub fn name_in(path: &str) -> Option<&str> {
    path.split_once(':').filter(|(scheme, _)| scheme.eq_ignore_ascii_case("builtin")).map(|(_, name)| name)
}

pub fn find<T: Copy>(noun: &str, name: &str, table: &[(&'static str, T)]) -> Result<(&'static str, T), String> {
    table.iter().find(|(known, _)| known.eq_ignore_ascii_case(name.trim())).copied().ok_or_else(|| {
        format!("no built-in {noun} is named {name:?}; {}", suggest(name, table.iter().map(|&(known, _)| known)))
    })
}
