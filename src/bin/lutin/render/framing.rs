//! Frames an effect to fit a flipbook's cell. The camera stays where it is, and only its lens zooms and shifts, so the
//! perspective, the sorting and the light are those of the file.

use std::ops::Range;

use anyhow::{Result, bail};
use glam::{UVec2, Vec2, Vec3, Vec4};
use lutin::{Camera, LinearPicture};

use crate::failure::bad_input;

/// The share of all that is drawn which may be cut off at each edge, so that a stray spark does not shrink the rest.
const STRAY_SHARE: f64 = 0.001;
/// The least and the most field of view, in degrees. A wider lens would stretch the edges beyond use.
const FOV: [f32; 2] = [1.0, 140.0];
/// How much wider the first look is than the file's, and the next when the effect runs over an edge.
const WIDENING: f32 = 3.0;
const MOST_LOOKS: usize = 6;

/// The pixels that hold all of the frames but for strays, from `least` up to but not including `end`.
#[derive(Clone, Copy)]
pub struct Bounds {
    least: UVec2,
    end: UVec2,
}

impl Bounds {
    /// `None` if nothing is drawn.
    pub fn of(frames: impl Iterator<Item = Result<LinearPicture>>) -> Result<Option<Self>> {
        let (mut columns, mut rows) = (Vec::new(), Vec::new());
        for frame in frames {
            let LinearPicture { size, rgba, .. } = frame?;
            let [width, height] = size.map(|side| side as usize);
            columns.resize(width, 0.0);
            rows.resize(height, 0.0);
            for (index, pixel) in rgba.into_iter().enumerate() {
                let visibility = f64::from(Vec4::from(pixel).max_element().min(1.0));
                columns[index % width] += visibility;
                rows[index / width] += visibility;
            }
        }
        let both = without_strays(&columns).zip(without_strays(&rows));
        Ok(both.map(|(x, y)| Self { least: UVec2::new(x.start, y.start), end: UVec2::new(x.end, y.end) }))
    }
}

fn without_strays(sums: &[f64]) -> Option<Range<u32>> {
    let allowance = STRAY_SHARE * sums.iter().sum::<f64>();
    let cut_off = |inward: &mut dyn Iterator<Item = &f64>| {
        let mut so_far = 0.0;
        let first_kept = inward.enumerate().find(|(_, sum)| {
            so_far += **sum;
            so_far > allowance
        });
        first_kept.map(|(index, _)| index as u32)
    };
    Some(cut_off(&mut sums.iter())?..sums.len() as u32 - cut_off(&mut sums.iter().rev())?)
}

pub struct Framing {
    size: UVec2,
    /// The pixels along each edge that are left for strays and bloom.
    margin: Vec2,
}

impl Framing {
    /// A margin keeps a texture filter from reaching into the next cell, and gives bloom room to fade.
    pub fn new(size: [u32; 2], has_bloom: bool) -> Self {
        let sides = UVec2::from(size).as_vec2();
        let margin = (sides * if has_bloom { 0.08 } else { 0.02 }).max(Vec2::splat(2.0)).min(sides / 4.0);
        Self { size: size.into(), margin }
    }

    /// `look` draws all frames through a camera. Also says whether all of the effect is in view.
    pub fn fit(&self, mut camera: Camera, look: impl Fn(Camera) -> Result<Option<Bounds>>) -> Result<(Camera, bool)> {
        let (mut found, edge) = (None, self.size / 100);
        let is_inside = |bounds: &Bounds| bounds.least.cmpgt(edge).all() && bounds.end.cmplt(self.size - edge).all();
        camera = aimed(camera, centre_of(&camera), WIDENING * height_of(&camera));
        for _ in 0..MOST_LOOKS {
            match look(camera)? {
                Some(bounds) if is_inside(&bounds) => {
                    let fitted = self.around(camera, bounds);
                    // What is small in the picture is measured coarsely, so it gets a closer look.
                    if height_of(&fitted) > 0.75 * height_of(&camera) {
                        return Ok((fitted, true));
                    }
                    (camera, found) = (fitted, Some((fitted, true)));
                }
                bounds if camera.fov >= FOV[1] => {
                    found = bounds.map(|_| (camera, false));
                    break;
                }
                bounds => {
                    // A closer look can show faint particles that a wider one lost.
                    let widening = if found.is_some_and(|(_, was_whole)| was_whole) { 1.2 } else { WIDENING };
                    camera = aimed(camera, centre_of(&camera), widening * height_of(&camera));
                    found = bounds.map(|_| (camera, widening < WIDENING));
                }
            }
        }
        let Some(found) = found else {
            bail!(bad_input("the camera sees no particle in that time; change --time or --duration, or add --no-fit"));
        };
        Ok(found)
    }

    fn around(&self, camera: Camera, Bounds { least, end }: Bounds) -> Camera {
        let (size, pixel) = (self.size.as_vec2(), height_of(&camera) / self.size.y as f32);
        let centre = centre_of(&camera) + ((least + end).as_vec2() - size) / 2.0 * pixel;
        let zoom = ((end - least).as_vec2() / (size - 2.0 * self.margin)).max_element();
        aimed(camera, centre, zoom * height_of(&camera))
    }

    /// Bloom reaches everywhere, and would show the cell as a square. So all fades to nothing across the margin.
    pub fn fade_margin(&self, cell: &mut LinearPicture) {
        for (index, pixel) in (0u32..).zip(&mut cell.rgba) {
            let at = UVec2::new(index % self.size.x, index / self.size.x);
            let inward = (at.min(self.size - 1 - at).as_vec2() / (self.margin - 1.0).max(Vec2::ONE)).min(Vec2::ONE);
            let share = (inward * inward * (3.0 - 2.0 * inward)).element_product();
            *pixel = pixel.map(|channel| channel * share);
        }
    }
}

/// The height of the picture, on a plane one metre in front of the camera.
fn height_of(camera: &Camera) -> f32 {
    2.0 * (camera.fov / 2.0).to_radians().tan()
}

/// The middle of the picture on that plane, rightward and downward from the target.
fn centre_of(camera: &Camera) -> Vec2 {
    -Vec2::from(camera.shift) * height_of(camera)
}

fn aimed(mut camera: Camera, centre: Vec2, height: f32) -> Camera {
    camera.fov = (2.0 * (height / 2.0).atan()).to_degrees().clamp(FOV[0], FOV[1]);
    camera.shift = (-centre / height_of(&camera)).into();
    camera
}

/// What a quad needs to show a cell at its true size and place.
pub fn placement(camera: &Camera, [width, height]: [u32; 2]) -> String {
    let heights = Vec2::new(width as f32 / height as f32, 1.0);
    let metres = heights * height_of(camera) * Vec3::from(camera.position).distance(camera.target.into());
    let target = 0.5 + Vec2::from(camera.shift) / heights;
    format!(
        "A cell is {:.3} x {:.3} m at the camera's target, which is {:.3} of the way across it and {:.3} down.",
        metres.x, metres.y, target.x, target.y
    )
}
