//! `--drop ID --out F.png`: the right picture, and beside it the same frame with a fault acted out.

use std::fmt::{self, Display};
use std::time::Duration;

use anyhow::Result;
use image::{GenericImage, Rgba, RgbaImage};
use lutin::sync::FaultModel;
use lutin::{Effect, Gpu, Picture, Settings};

use super::text;
use crate::caption::Typesetter;
use crate::console::one_line;
use crate::output::Output;
use crate::palette::{AMBER, BACKGROUND, GREEN, MUTED};
use crate::render::encode;
use crate::show::Show;
use crate::units::grouped;
use crate::warmup::{self, SteadyState};

/// The frames that act the fault out. The first only prepares, and damage to the particles builds up over the rest.
const FRAMES: u32 = 12;
const DISCLAIMER: &str = "This is a model: every barrier was really there, and copies stood in for the race.";
const MARGIN: u32 = 14;

pub struct Comparison {
    right: Picture,
    wrong: Picture,
    model: FaultModel,
}

impl Comparison {
    pub fn draw(gpu: &Gpu, effect: &Effect, settings: Settings, model: FaultModel) -> Result<Self> {
        let draw = |model: Option<FaultModel>| {
            let mut show = Show::new(gpu, effect, settings)?;
            warmup::run_to(&mut show, SteadyState::of(effect).time, Duration::MAX, "simulating")?;
            show.world.set_fault_model(model);
            for _ in 1..FRAMES {
                show.world.step();
                show.draw()?;
            }
            show.world.step();
            anyhow::Ok(show.render()?)
        };
        Ok(Self { right: draw(None)?, wrong: draw(Some(model.clone()))?, model })
    }

    /// How much the pictures differ, or why they do not.
    fn outcome(&self) -> String {
        let pairs = self.right.rgba.chunks_exact(4).zip(self.wrong.rgba.chunks_exact(4));
        let all = pairs.len() as u64;
        match pairs.filter(|(right, wrong)| right != wrong).count() as u64 {
            0 if self.model.has_races() => {
                "No pixel differs: here the contents are the same either way, or nothing in view depends on them."
                    .to_owned()
            }
            0 => "No pixel differs.".to_owned(),
            differing => format!("{} of {} pixels differ.", grouped(differing), grouped(all)),
        }
    }

    /// Each picture has its caption below it.
    pub fn write(&self, output: &Output) -> Result<()> {
        let [width, height] = self.right.size;
        let mut typesetter = Typesetter::new(width.saturating_sub(2 * MARGIN), (width as f32 / 48.0).clamp(12.0, 22.0));
        let title = format!("A model of the frame {}", text::changes(self.model.changes()));
        let explanation = format!("{} {}", one_line(self.model.explanation()), self.outcome());
        let captions =
            [typesetter.set(&[("As planned", GREEN)]), typesetter.set(&[(&title, AMBER), (&explanation, MUTED)])];

        let caption_height = captions.iter().map(RgbaImage::height).max().unwrap_or(0) + 2 * MARGIN;
        let background = Rgba(egui::Color32::from(BACKGROUND).to_array());
        let mut sheet = RgbaImage::from_pixel(2 * width, height + caption_height, background);
        for ((left, picture), caption) in [(0, &self.right), (width, &self.wrong)].into_iter().zip(captions) {
            if let Some(picture) = RgbaImage::from_raw(width, height, picture.rgba.clone()) {
                sheet.copy_from(&picture, left, 0)?;
            }
            image::imageops::overlay(&mut sheet, &caption, (left + MARGIN).into(), (height + MARGIN).into());
        }
        let mut picture = self.right.clone();
        (picture.size, picture.rgba) = (sheet.dimensions().into(), sheet.into_raw());
        encode::save(picture, output)
    }
}

impl Display for Comparison {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(out, "On the left is the correct picture, and on the right one that a GPU would be allowed to draw.")?;
        [DISCLAIMER, &one_line(self.model.explanation()), &self.outcome()]
            .iter()
            .try_for_each(|it| writeln!(out, "  {it}"))
    }
}
