//! Sprite sheets: decoding them, and cutting their cells into mip chains and outlines.
//!
//! | Place | Job |
//! |---|---|
//! | [`decode`] | Chooses the decoder by the file's signature. |
//! | [`dds`], [`openexr`], [`radiance`] | The formats that are not left to the `image` crate. |
//! | [`webp`] | What the `image` crate does not check of a WebP file. |
//! | [`texels`] | The decoded [`Texture`], and the limits on it. |
//! | [`alpha`] | From a texel as it is stored to premultiplied linear light. |
//! | [`strip`], [`sheet`] | The cells of a flipbook, with their mip chains and outlines. |

mod alpha;
mod dds;
mod decode;
mod openexr;
mod radiance;
mod sheet;
mod strip;
#[cfg(test)]
mod tests;
mod texels;
mod webp;

pub(crate) use alpha::{Alpha, AlphaMode};
pub(crate) use sheet::{Sheet, TexelFormat, ball_normal_mips};
pub(crate) use texels::Texture;
