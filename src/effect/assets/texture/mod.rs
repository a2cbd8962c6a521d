//! Sprite sheets: decoding them, and cutting their cells into mip chains and outlines.
//!
//! | Place | Job |
//! |---|---|
//! | [`decode`] | Chooses the decoder by the file's signature. All formats but PNG have a Cargo feature. |
//! | `dds`, `openexr`, `radiance` | The formats that are not left to the `image` crate. |
//! | `webp` | What the `image` crate does not check of a WebP file. |
//! | [`texels`] | The decoded [`Texture`], and the limits on it. |
//! | [`alpha`] | From a texel as it is stored to premultiplied linear light. |
//! | `primaries` | From the red, green and blue that an EXR or HDR file states to those of sRGB. |
//! | [`normal_map`] | From a texel to a normal. |
//! | [`strip`], [`sheet`] | The cells of a flipbook, with their mip chains and outlines. |

mod alpha;
#[cfg(feature = "dds")]
mod dds;
mod decode;
mod normal_map;
#[cfg(feature = "exr")]
mod openexr;
#[cfg(any(feature = "exr", feature = "hdr"))]
mod primaries;
#[cfg(feature = "hdr")]
mod radiance;
mod sheet;
mod strip;
#[cfg(all(test, feature = "formats"))]
mod tests;
#[cfg_attr(not(feature = "formats"), allow(dead_code))]
mod texels;
#[cfg(feature = "webp")]
mod webp;

pub(crate) use alpha::{Alpha, AlphaMode};
pub(crate) use normal_map::NormalMap;
pub(crate) use sheet::{Sheet, TexelFormat};
pub(crate) use texels::Texture;
