//! One race as a picture: the buffer in rows from its first word to its last, marked where values were wrong.

use std::fmt::{self, Display};

use anyhow::Result;
use egui::Color32;
use image::{ImageEncoder, Rgba, RgbaImage, codecs::png::PngEncoder, imageops::overlay};

use super::results::{Race, Results, STILL_A_RACE, in_words};
use crate::caption::Typesetter;
use crate::console::one_line;
use crate::output::Output;
use crate::palette::{BACKGROUND, GREEN, MUTED, RED, TEXT};

/// A panel has so many cells along each side, each so many pixels wide.
const CELLS: u32 = 64;
const CELL: u32 = 4;
const MARGIN: u32 = 20;
const TEXT_CELLS: [usize; 2] = [64, 4];

/// Cuts the buffer into so many cells, and gives the share of wrong values in each.
fn cells(race: &Race, count: usize) -> Vec<f32> {
    let (wrong, rounds) = (&race.outcome.wrong, race.outcome.rounds as f32);
    wrong
        .chunks(wrong.len().div_ceil(count))
        .map(|cell| cell.iter().sum::<u32>() as f32 / rounds / cell.len() as f32)
        .collect()
}

/// The worst race of all, for a terminal.
pub fn text(results: &Results) -> impl Display {
    fmt::from_fn(move |out| {
        let Some(race) = results.worst().iter().rev().max_by_key(|race| race.wrong()) else { return Ok(()) };
        writeln!(out, "The buffer in the race of {race}: . always right, + sometimes wrong, # mostly wrong")?;
        let mark = |&share: &f32| {
            if share == 0.0 {
                '.'
            } else if share < 0.5 {
                '+'
            } else {
                '#'
            }
        };
        let [columns, rows] = TEXT_CELLS;
        cells(race, columns * rows)
            .chunks(columns)
            .try_for_each(|row| writeln!(out, "  {}", String::from_iter(row.iter().map(mark))))
    })
}

fn panel(race: &Race) -> RgbaImage {
    let (shares, right) =
        (cells(race, (CELLS * CELLS) as usize), Color32::from(BACKGROUND).lerp_to_gamma(GREEN.into(), 0.3));
    RgbaImage::from_fn(CELLS * CELL, CELLS * CELL, |x, y| {
        let color = match shares[(y / CELL * CELLS + x / CELL) as usize] {
            _ if x % CELL == CELL - 1 || y % CELL == CELL - 1 => BACKGROUND.into(),
            0.0 => right,
            // One wrong value must still be seen.
            share => right.lerp_to_gamma(RED.into(), 0.35 + 0.65 * share),
        };
        Rgba(color.to_array())
    })
}

/// A panel for each kind of barrier.
pub fn write(results: &Results, output: &Output) -> Result<()> {
    let (races, side) = (results.worst(), CELLS * CELL);
    let width = races.len() as u32 * (side + MARGIN) + MARGIN;
    let title = format!("A real {}, on {}", races[0].work(), one_line(&results.device.name));
    let legend = format!(
        "The buffer runs in rows from the top left. The redder a cell, the more often it was wrong. {STILL_A_RACE}"
    );
    let heading = Typesetter::new(width - 2 * MARGIN, 15.0).set(&[(&title, TEXT), (&legend, MUTED)]);
    let (top, mut captions) = (heading.height() + 2 * MARGIN, Typesetter::new(side, 15.0));
    let mut sheet =
        RgbaImage::from_pixel(width, top + side + 3 * MARGIN + 6, Rgba(Color32::from(BACKGROUND).to_array()));
    overlay(&mut sheet, &heading, MARGIN.into(), MARGIN.into());
    for (index, race) in (0..).zip(races) {
        let (left, damage) = (i64::from(MARGIN + index * (side + MARGIN)), format!("Wrong: {}", race.damage()));
        let caption = captions.set(&[
            (&format!("With {}", in_words(race.guard)), TEXT),
            (&damage, if race.wrong() > 0 { RED } else { GREEN }),
        ]);
        overlay(&mut sheet, &panel(race), left, top.into());
        overlay(&mut sheet, &caption, left, (top + side + MARGIN / 2).into());
    }
    output.write(|out| {
        Ok(PngEncoder::new(out).write_image(&sheet, sheet.width(), sheet.height(), image::ExtendedColorType::Rgba8)?)
    })
}

#[cfg(test)]
mod tests {
    use lutin::sync::{Guard, Hazard};

    use super::*;

    #[test]
    fn wrong_words_are_marked_where_they_lie() {
        let gpu = lutin::Gpu::new(&Default::default()).unwrap();
        let (hazard, guard) = (Hazard::ReadAfterWrite, Guard::Right);
        let mut outcome = gpu.run_race(hazard, guard, 4096).unwrap();
        // The last quarter is always wrong, and the first word once.
        outcome.wrong[3072..].fill(outcome.rounds);
        outcome.wrong[0] = 1;
        let results =
            Results { device: gpu.info().clone(), races: vec![Race { hazard, guard, outcome }], prices: Vec::new() };
        let (drawn, picture) = (text(&results).to_string(), panel(&results.races[0]));
        let rows: Vec<_> = drawn.lines().skip(1).map(str::trim).collect();
        assert_eq!(rows, [format!("+{}", ".".repeat(63)), ".".repeat(64), ".".repeat(64), "#".repeat(64)]);
        assert_eq!((results.races[0].damage().as_str(), picture[(0, 200)].0), ("25%", Color32::from(RED).to_array()));
        assert!(picture[(0, 0)][0] > picture[(4, 0)][0] + 50);
    }
}
