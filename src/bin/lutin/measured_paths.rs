//! What `auto` found when it timed the draw paths.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::show::Show;
use crate::{cost, units::figure};

/// The path in use is first, and the others follow from fast to slow. It is empty if the fixed rules chose.
#[derive(Default, PartialEq, Serialize, Deserialize)]
pub struct MeasuredPaths(Vec<MeasuredPath>);

#[derive(PartialEq, Serialize, Deserialize)]
struct MeasuredPath {
    draw: String,
    frame_ms: f64,
}

impl MeasuredPaths {
    /// There is nothing to say unless two paths were compared.
    pub fn of(show: &Show) -> Self {
        let times = show.view.draw_path_times();
        let compared = times.iter().filter(|_| times.len() > 1);
        Self(
            compared
                .map(|it| MeasuredPath { draw: it.path.to_string(), frame_ms: cost::milliseconds(it.frame) })
                .collect(),
        )
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

/// Such as `auto took tiled, at 2.10 ms a frame; pulled takes 18.0, geometry 26.5`.
impl fmt::Display for MeasuredPaths {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        for (index, MeasuredPath { draw, frame_ms }) in self.0.iter().enumerate() {
            match index {
                0 => write!(out, "auto took {draw}, at {} ms a frame", figure(*frame_ms)),
                1 => write!(out, "; {draw} takes {}", figure(*frame_ms)),
                _ => write!(out, ", {draw} {}", figure(*frame_ms)),
            }?;
        }
        Ok(())
    }
}
