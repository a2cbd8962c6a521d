//! Draws the built-in sprites: `cargo run --release --example sprites [FOLDER]`.
//!
//! Every picture is a pure function of this code, so a second run writes the same bytes.

mod noise;
mod raster;
mod solid;
mod vector;

mod bird;
mod coin;
mod ember;
mod fireball;
mod flame;
mod glow;
mod health;
mod leprechaun;
mod marker;
mod ring;
mod ripple;
mod smoke;
mod spark;
mod tree;

use std::{error::Error, fs, path::PathBuf};

use image::{
    RgbaImage,
    codecs::png::{CompressionType, FilterType, PngEncoder},
};

type Draw = fn() -> RgbaImage;

const SPRITES: [(&str, Draw); 15] = [
    ("bird", || raster::sheet(bird::draw)),
    ("coin", coin::draw),
    ("ember", ember::draw),
    ("fireball", fireball::draw),
    ("flame", || raster::sheet(flame::draw)),
    ("glow", glow::draw),
    ("health", health::draw),
    ("leprechaun", || raster::sheet(leprechaun::draw)),
    ("marker", marker::draw),
    ("ring", ring::draw),
    ("ripple", ripple::draw),
    ("smoke", || raster::sheet(smoke::draw)),
    ("smoke-normals", || raster::sheet(smoke::draw_normals)),
    ("spark", spark::draw),
    ("tree", tree::draw),
];

fn main() -> Result<(), Box<dyn Error>> {
    let built_in = || PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("assets/sprites");
    let folder = std::env::args_os().nth(1).map_or_else(built_in, PathBuf::from);
    fs::create_dir_all(&folder)?;
    for (name, draw) in SPRITES {
        let mut png = Vec::new();
        draw().write_with_encoder(PngEncoder::new_with_quality(
            &mut png,
            CompressionType::Best,
            FilterType::Adaptive,
        ))?;
        let path = folder.join(name).with_extension("png");
        fs::write(&path, &png)?;
        println!("{} ({} bytes)", path.display(), png.len());
    }
    Ok(())
}
