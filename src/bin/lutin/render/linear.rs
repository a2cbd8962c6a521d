//! Pictures for other engines, which blend in linear light: PNG with true alpha, EXR, and flipbook sheets of either.

use anyhow::{Result, ensure};
use half::f16;
use lutin::{Camera, Effect, LinearPicture, PostProcessing};

use super::{
    encode,
    frames::Timing,
    framing::{Bounds, Framing},
    pixels::{Stored, stored},
};
use crate::{args::Alpha, console, failure::bad_input, output::Output, show::Show};

pub const DEFAULT_CELL: [u32; 2] = [256, 256];
/// Of a sheet. Nearly every GPU can sample a texture of this size.
const LONGEST_SIDE: u32 = 8192;

#[derive(Clone, Copy, PartialEq)]
pub enum Encoding {
    Png(Alpha),
    Exr(Alpha),
}

impl Encoding {
    /// Writes `cells` as one picture, row by row from the top left. A plain picture is a grid of one.
    pub fn write(
        self,
        out: &Output,
        grid: [u32; 2],
        cell: [u32; 2],
        cells: impl Iterator<Item = Result<LinearPicture>>,
    ) -> Result<()> {
        let size = [grid[0] * cell[0], grid[1] * cell[1]];
        match self {
            Self::Png(alpha) => {
                let pixels = assemble::<[u8; 4]>(size, alpha, cells)?.into_flattened();
                out.write(|out| encode::png(out, size, Some(alpha), 1, 1.0, std::iter::once(Ok(pixels))))
            }
            Self::Exr(alpha) => {
                let pixels = assemble::<[f16; 4]>(size, alpha, cells)?;
                out.write(|out| encode::exr(out, size, &pixels))
            }
        }
    }
}

fn assemble<P: Stored>(
    [width, height]: [u32; 2],
    alpha: Alpha,
    cells: impl Iterator<Item = Result<LinearPicture>>,
) -> Result<Vec<P>> {
    let mut sheet = vec![P::default(); width as usize * height as usize];
    for (index, cell) in (0u32..).zip(cells) {
        let LinearPicture { size: [cell_width, cell_height], rgba, .. } = cell?;
        let columns = width / cell_width;
        let [left, top] = [index % columns * cell_width, index / columns * cell_height].map(|it| it as usize);
        let rows = sheet.chunks_mut(width as usize).skip(top);
        for (row, part) in rows.zip(stored(&rgba, cell_width, alpha).chunks(cell_width as usize)) {
            row[left..][..part.len()].copy_from_slice(part);
        }
    }
    Ok(sheet)
}

pub fn check_sheet(grid: [u32; 2], cell: [u32; 2]) -> Result<()> {
    let [width, height] = [0, 1].map(|axis| u64::from(grid[axis]) * u64::from(cell[axis]));
    ensure!(
        width.max(height) <= LONGEST_SIDE.into(),
        bad_input(format!(
            "the sheet would be {width}x{height} pixels, and a side may have {LONGEST_SIDE}; lower --sheet or --size"
        ))
    );
    Ok(())
}

/// The camera that fits all frames into `framing`. `start` gives the effect at the first frame, through a camera.
pub fn fitted_camera(
    effect: &Effect,
    home: Camera,
    framing: &Framing,
    timing: Timing,
    start: &dyn Fn(Option<Camera>) -> Result<Show>,
) -> Result<Camera> {
    // Bloom has no edge to find.
    let mut plain = effect.clone();
    plain.remove("post.bloom")?;
    let (camera, is_whole) = framing.fit(home, |camera| {
        let started = || -> Result<Show> {
            let mut show = start(Some(camera))?;
            show.view.set_post_processing(PostProcessing::of(&plain));
            Ok(show)
        };
        Bounds::of(timing.frames(&mut started()?, &started, "framing")?)
    })?;
    if !is_whole {
        console::note("warning: the effect spreads too far around the camera to fit; move `camera.position` back");
    }
    Ok(camera)
}
