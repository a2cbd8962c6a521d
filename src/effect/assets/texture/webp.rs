//! Checks the chunks of a WebP file before the `image` crate decodes it.

use super::texels::damaged;

/// `RIFF`, the length of the file, and `WEBP`.
const HEADER_BYTES: usize = 12;

/// `size` is the one that the file's header gives.
pub fn check_chunks(bytes: &[u8], size: [u32; 2]) -> Result<(), String> {
    let mut rest = bytes.get(HEADER_BYTES..).unwrap_or_default();
    while let Some((header, after)) = rest.split_first_chunk::<8>() {
        match &header[..4] {
            b"ANIM" | b"ANMF" => return Err("the WebP file is animated; export its frames in a grid".into()),
            // Lossy data has a size of its own, which the decoder would allocate before comparing the two.
            b"VP8 " if lossy_size(after).is_some_and(|own| own != size) => return Err(damaged("it has two sizes")),
            _ => {}
        }
        // Chunks are padded to an even length.
        let length = u32::from_le_bytes(header.as_chunks().0[1]) as usize;
        rest = after.get(length.saturating_add(length % 2)..).unwrap_or_default();
    }
    Ok(())
}

/// Each side has 14 bits, after a tag and a signature of three bytes each.
fn lossy_size(chunk: &[u8]) -> Option<[u32; 2]> {
    let sides = chunk.get(6..10)?.as_chunks().0;
    Some([0, 1].map(|axis| u32::from(u16::from_le_bytes(sides[axis]) & 0x3fff)))
}
