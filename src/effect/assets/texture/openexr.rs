//! OpenEXR files, whose colour is linear and premultiplied.
//!
//! A file has one or more parts, each with named channels that are stored in blocks of rows or in tiles. This reads
//! block by block, so that channels such as depth and normals are never all in memory.

use std::io::Cursor;

use exr::block::UncompressedBlock;
use exr::block::chunk::{Chunk, CompressedBlock};
use exr::compression::Compression;
use exr::error::Error;
use exr::math::Vec2;
use exr::meta::BlockDescription;
use exr::meta::attribute::{AttributeValue, SampleType, Text};
use exr::meta::header::Header;
use glam::Mat3;
use half::f16;

use super::alpha::AlphaMode;
use super::primaries::{D65, Primaries, converted};
use super::texels::{Texels, Texture, check_size, damaged, half_texel};

/// All the channels of a part are decompressed together. This is four channels of `f32` at the largest size.
const MOST_DECOMPRESSED_BYTES: u64 = 1 << 30;
const DWA_HEADER_NUMBERS: usize = 11;

pub fn decode(bytes: &[u8]) -> Result<Texture, String> {
    let pedantic = false;
    let reader = exr::block::read(Cursor::new(bytes), pedantic).map_err(explain)?;
    let layer = Layer::choose(reader.headers())?;
    let meta_data = reader.meta_data().clone();
    let header = &meta_data.headers[layer.part];
    let size = check_sizes(header)?;

    // Only the data window is stored. The rest of the display window is black, and clear if there is alpha.
    let blank = half_texel([0.0, 0.0, 0.0, if layer.alpha.is_some() { 0.0 } else { 1.0 }]);
    let mut rows = vec![Vec::new(); size[1] as usize];
    let is_wanted = |part, mip_level| part == layer.part && mip_level == Vec2(0, 0);
    let chunks = reader.filter_chunks(pedantic, |_, _, block| is_wanted(block.layer, block.level)).map_err(explain)?;
    for chunk in chunks {
        let chunk = chunk.map_err(explain)?;
        if chunk.layer_index != layer.part {
            return Err(damaged("its table of blocks is wrong"));
        }
        check_dwa_sizes(header, &chunk)?;
        let block = UncompressedBlock::decompress_chunk(chunk, &meta_data, pedantic).map_err(explain)?;
        layer.copy_block(header, &block, blank, &mut rows);
    }
    let whole_row = |mut row: Vec<_>| {
        row.resize(size[0] as usize, blank);
        row
    };
    let texels = rows.into_iter().flat_map(whole_row).collect();
    Ok(Texture::new(size, Texels::Linear(texels), AlphaMode::Premultiplied))
}

fn explain(error: Error) -> String {
    match error {
        Error::NotSupported(feature) => {
            format!("the EXR file uses what is not supported ({feature}); export it as RGBA with ZIP compression")
        }
        other => damaged(other),
    }
}

/// The primaries that a part states, as numbers or by the name of its colour space.
fn primaries_of(header: &Header) -> Option<Primaries> {
    const ACES_WHITE: [f32; 2] = [0.32168, 0.33767];
    if let Some(stated) = header.shared_attributes.chromaticities {
        return Some(Primaries([stated.red, stated.green, stated.blue, stated.white].map(|Vec2(x, y)| [x, y])));
    }
    let mut others = header.own_attributes.other.iter().chain(&header.shared_attributes.other);
    let (_, AttributeValue::Text(name)) = others.find(|(key, _)| key.as_slice() == b"colorInteropID")? else {
        return None;
    };
    Some(Primaries(match name.to_string().as_str() {
        "lin_ap0_scene" => [[0.7347, 0.2653], [0.0, 1.0], [0.0001, -0.077], ACES_WHITE],
        "lin_ap1_scene" => [[0.713, 0.293], [0.165, 0.83], [0.128, 0.044], ACES_WHITE],
        "lin_p3d65_scene" => [[0.68, 0.32], [0.265, 0.69], [0.15, 0.06], D65],
        "lin_rec2020_scene" => [[0.708, 0.292], [0.17, 0.797], [0.131, 0.046], D65],
        _ => return None,
    }))
}

/// Checks every size that decides an allocation, and returns that of the picture.
fn check_sizes(header: &Header) -> Result<[u32; 2], String> {
    let sides = |size: Vec2<usize>| [size.0, size.1].map(|side| u32::try_from(side).unwrap_or(u32::MAX));
    let picture = sides(header.shared_attributes.display_window.size);
    check_size(picture)?;
    check_size(sides(header.layer_size))?;
    if let BlockDescription::Tiles(tiles) = header.blocks {
        check_size(sides(tiles.tile_size)).map_err(|_| damaged("its tiles are too large"))?;
    }
    if header.layer_size.area() as u64 * header.channels.bytes_per_pixel as u64 > MOST_DECOMPRESSED_BYTES {
        let most = MOST_DECOMPRESSED_BYTES >> 20;
        return Err(format!("the EXR file's channels hold more than {most} MiB; export only colour and alpha"));
    }
    Ok(picture)
}

/// A block with DWA compression starts with the sizes of its sections, which the `exr` crate allocates unchecked.
fn check_dwa_sizes(header: &Header, chunk: &Chunk) -> Result<(), String> {
    let bytes = match (header.compression, &chunk.compressed_block) {
        (Compression::DWAA(_) | Compression::DWAB(_), CompressedBlock::ScanLine(rows)) => &rows.compressed_pixels_le,
        (Compression::DWAA(_) | Compression::DWAB(_), CompressedBlock::Tile(tile)) => &tile.compressed_pixels_le,
        _ => return Ok(()),
    };
    let place = header.get_block_data_indices(&chunk.compressed_block).map_err(explain)?;
    let Vec2(width, height) = header.get_absolute_block_pixel_coordinates(place).map_err(explain)?.size;
    // A block that compression would not shrink is stored as it is, without those sizes.
    let is_plain = bytes.len() == width * height * header.channels.bytes_per_pixel;
    // DWA works on squares of 8 x 8 texels, and run-length encoding can at worst double a section.
    let most = 2 * width.next_multiple_of(8) * height.next_multiple_of(8) * header.channels.bytes_per_pixel;
    let mut sizes = bytes.as_chunks().0.iter().take(DWA_HEADER_NUMBERS).map(|&size| u64::from_le_bytes(size));
    if is_plain || sizes.all(|size| size <= most.max(bytes.len()) as u64) {
        return Ok(());
    }
    Err(damaged("a DWA block claims more than it can hold"))
}

/// The channels that make the picture, as indices into the channel list of one part.
struct Layer {
    part: usize,
    /// In a grey picture, all three are the same.
    color: [usize; 3],
    alpha: Option<usize>,
    to_srgb: Option<Mat3>,
}

impl Layer {
    /// Channels are named `R`, `G` and so on, or `layer.R` in a file of render passes. The layer without a name is the
    /// finished picture, which Blender calls `Combined`. Failing those, the first layer with colour is taken.
    fn choose(headers: &[Header]) -> Result<Self, String> {
        let mut layers = Vec::new();
        for (part, header) in headers.iter().enumerate().filter(|(_, header)| !header.deep) {
            let names: Vec<_> = header.channels.list.iter().map(|channel| channel.name.to_string()).collect();
            let find = |name: String| header.channels.find_index_of_channel(&Text::new_or_none(name)?);
            for (index, name) in names.iter().enumerate() {
                let (prefix, last) = name.split_at(name.rfind('.').map_or(0, |dot| dot + 1));
                let sibling = |channel: &str| find(format!("{prefix}{channel}"));
                let (color, is_grey) = match (last, sibling("G"), sibling("B")) {
                    ("R", Some(green), Some(blue)) => ([index, green, blue], false),
                    // Beside X it is a coordinate, and beside RY it is only part of the colour.
                    ("Y", ..) if sibling("X").or(sibling("RY")).is_none() => ([index; 3], true),
                    _ if names.len() == 1 => ([index; 3], true),
                    _ => continue,
                };
                let rank = (!prefix.is_empty(), !prefix.ends_with("Combined."), is_grey);
                let to_srgb = primaries_of(header).filter(|_| !is_grey).and_then(Primaries::to_srgb);
                layers.push((rank, Self { part, color, alpha: sibling("A"), to_srgb }));
            }
        }
        let best = layers.into_iter().min_by_key(|&(rank, _)| rank).map(|(_, layer)| layer);
        best.ok_or_else(|| "the EXR file has no flat R, G and B or Y channels; export it as RGB or RGBA".into())
    }

    /// A row is allocated when a block first reaches it, so memory grows only with what the file really holds.
    fn copy_block(&self, header: &Header, block: &UncompressedBlock, blank: [f16; 4], rows: &mut [Vec<[f16; 4]>]) {
        let (data, display) = (header.own_attributes.layer_position, header.shared_attributes.display_window);
        let shift = |data: i32, display: i32| data as isize - display as isize;
        let shift = Vec2(shift(data.0, display.position.0), shift(data.1, display.position.1));
        let Vec2(width, _) = block.index.pixel_size;
        let sources = [Some(self.color[0]), Some(self.color[1]), Some(self.color[2]), self.alpha];

        // Each row of a block holds one line of each channel in turn.
        let lines: Vec<_> = block.lines(&header.channels).collect();
        for lines in lines.chunks_exact(header.channels.list.len()) {
            let start = lines[0].location.position;
            let Some(row) = start.y().checked_add_signed(shift.y()).and_then(|y| rows.get_mut(y)) else { continue };
            row.resize(display.size.width(), blank);
            for i in 0..width {
                let Some(texel) = (start.x() + i).checked_add_signed(shift.x()).and_then(|x| row.get_mut(x)) else {
                    continue;
                };
                let read = |channel: usize| sample(lines[channel].value, header.channels.list[channel].sample_type, i);
                *texel = half_texel(converted(sources.map(|channel| channel.map_or(1.0, read)), self.to_srgb));
            }
        }
    }
}

fn sample(line: &[u8], kind: SampleType, index: usize) -> f32 {
    match kind {
        SampleType::F16 => f16::from_ne_bytes(line.as_chunks().0[index]).to_f32(),
        SampleType::F32 => f32::from_ne_bytes(line.as_chunks().0[index]),
        SampleType::U32 => u32::from_ne_bytes(line.as_chunks().0[index]) as f32,
    }
}
