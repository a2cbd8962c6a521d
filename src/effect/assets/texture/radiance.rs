//! Radiance HDR files, whose texels are RGBE: three bytes of colour that share a byte of exponent.
//!
//! The `image` crate's decoder allocates the whole image on the header's word, and refuses rows that run bottom-up.

use super::alpha::AlphaMode;
use super::primaries::{Primaries, converted};
use super::texels::{Texels, Texture, check_size, cut_short, damaged, half_texel};

type Rgbe = [u8; 4];

pub fn decode(bytes: &[u8]) -> Result<Texture, String> {
    let (mut reader, mut to_srgb) = (Reader(bytes), None);
    // An empty line ends the header.
    while let line @ [_, ..] = reader.line()? {
        if line.strip_prefix(b"FORMAT=").is_some_and(|format| format.trim_ascii() != b"32-bit_rle_rgbe") {
            return Err("the HDR file's FORMAT is not 32-bit_rle_rgbe; export it in RGB".into());
        }
        to_srgb = primaries_in(line).map_or(to_srgb, Primaries::to_srgb);
    }
    let resolution = String::from_utf8_lossy(reader.line()?);
    let words: Vec<_> = resolution.split_ascii_whitespace().take(5).collect();
    let [y_order @ ("-Y" | "+Y"), height, x_order @ ("+X" | "-X"), width] = words[..] else {
        return Err("the HDR file gives no size of the form `-Y height +X width`; export it again, unrotated".into());
    };
    let [width, height]: [u32; 2] = [width.parse().map_err(damaged)?, height.parse().map_err(damaged)?];
    check_size([width, height])?;

    let mut rows = (0..height).map(|_| reader.row(width as usize)).collect::<Result<Vec<_>, _>>()?;
    if y_order == "+Y" {
        rows.reverse();
    }
    if x_order == "-X" {
        rows.iter_mut().for_each(|row| row.reverse());
    }
    let texels = rows.into_iter().flatten().map(|texel| half_texel(converted(light(texel), to_srgb))).collect();
    Ok(Texture::new([width, height], Texels::Linear(texels), AlphaMode::Straight))
}

fn primaries_in(line: &[u8]) -> Option<Primaries> {
    let words = str::from_utf8(line).ok()?.strip_prefix("PRIMARIES=")?.split_whitespace();
    let numbers: Vec<f32> = words.map_while(|word| word.parse().ok()).collect();
    numbers.as_chunks().0.try_into().ok().map(Primaries)
}

/// The exponent has a bias of 128, and each byte of colour is a fraction of 2^8.
fn light([red, green, blue, exponent]: Rgbe) -> [f32; 4] {
    let scale = 2f32.powi(i32::from(exponent) - 128 - 8);
    [f32::from(red) * scale, f32::from(green) * scale, f32::from(blue) * scale, 1.0]
}

/// The bytes that are still to be read.
struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    fn take(&mut self, count: usize) -> Result<&'a [u8], String> {
        self.0.split_off(..count).ok_or_else(cut_short)
    }

    fn line(&mut self) -> Result<&'a [u8], String> {
        let length = self.0.iter().position(|&byte| byte == b'\n').ok_or_else(cut_short)?;
        Ok(self.take(length + 1)?.trim_ascii())
    }

    fn row(&mut self, width: usize) -> Result<Vec<Rgbe>, String> {
        // No colour is written with all its bytes below 128, so this start marks a run-length encoded row.
        if let [2, 2, 0..128, _, rest @ ..] = self.0 {
            self.0 = rest;
            let [red, green, blue, exponent] =
                [self.channel(width)?, self.channel(width)?, self.channel(width)?, self.channel(width)?];
            return Ok((0..width).map(|x| [red[x], green[x], blue[x], exponent[x]]).collect());
        }
        self.plain_row(width)
    }

    /// One channel of a row. A count above 128 repeats the next byte, and any other is followed by that many bytes.
    fn channel(&mut self, width: usize) -> Result<Vec<u8>, String> {
        let mut bytes = Vec::with_capacity(width);
        while bytes.len() < width {
            match usize::from(self.take(1)?[0]) {
                count @ ..=128 => bytes.extend(self.take(count)?),
                count => bytes.resize(bytes.len() + count - 128, self.take(1)?[0]),
            }
        }
        if bytes.len() > width { Err(overrun()) } else { Ok(bytes) }
    }

    /// Whole texels. In old files `[1, 1, 1, count]` repeats the last one, and each further marker counts 256 times as
    /// much as the one before.
    fn plain_row(&mut self, width: usize) -> Result<Vec<Rgbe>, String> {
        let mut row = Vec::with_capacity(width);
        let mut unit: usize = 1;
        while row.len() < width {
            match (self.take(4)?.as_chunks().0[0], row.last()) {
                ([1, 1, 1, count], Some(&last)) => {
                    let count = unit.saturating_mul(count.into());
                    if count > width - row.len() {
                        return Err(overrun());
                    }
                    row.resize(row.len() + count, last);
                    unit = unit.saturating_mul(256);
                }
                (texel, _) => {
                    row.push(texel);
                    unit = 1;
                }
            }
        }
        Ok(row)
    }
}

fn overrun() -> String {
    damaged("a run is longer than its row")
}
