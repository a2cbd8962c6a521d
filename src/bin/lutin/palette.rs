//! One set of colours for the overlay, the report and the diagram, so that a pass looks the same in each.

use std::fmt;

use lutin::sync::{Hazard, Plan};
use lutin::{PassReport, Queue};

/// An sRGB colour, `0xRRGGBB`.
#[derive(Debug, Clone, Copy)]
pub struct Rgb(pub u32);

pub const BACKGROUND: Rgb = Rgb(0x0d1017);
pub const PANEL: Rgb = Rgb(0x151a24);
pub const RULE: Rgb = Rgb(0x283040);
pub const MUTED: Rgb = Rgb(0x8f9bb0);
pub const TEXT: Rgb = Rgb(0xe4e9f2);
pub const GREEN: Rgb = Rgb(0x4fd6a5);
pub const BLUE: Rgb = Rgb(0x5aa9ff);
pub const AMBER: Rgb = Rgb(0xffbd59);
pub const RED: Rgb = Rgb(0xff7085);
pub const VIOLET: Rgb = Rgb(0xb392ff);
pub const CYAN: Rgb = Rgb(0x5fdde8);
/// For semaphores and all else that joins two queues.
pub const BETWEEN_QUEUES: Rgb = CYAN;

/// The hazards that a plan can have, for its legend.
pub fn hazards(plan: &Plan) -> impl Iterator<Item = Hazard> {
    let has_two_queues = plan.stages.iter().any(|node| node.queue == Queue::Compute);
    [Hazard::ReadAfterWrite, Hazard::WriteAfterRead, Hazard::WriteAfterWrite, Hazard::LayoutTransition]
        .into_iter()
        .chain(has_two_queues.then_some(Hazard::QueueOwnership))
}

pub fn queue(queue: Queue) -> Rgb {
    if queue == Queue::Compute { GREEN } else { BLUE }
}

/// For the passes that take little time, and for any name in a file from another version.
const MINOR_PASS: Rgb = Rgb(0x74819a);

/// Its length is the library's number of passes, so a new pass does not compile until it has a colour.
const PASSES: [(&str, Rgb); PassReport::NAMES.len()] = [
    ("simulate", GREEN),
    ("neighbours", Rgb(0x2f9e8f)),
    ("matter", Rgb(0x8fd694)),
    ("gravity", Rgb(0xc9a227)),
    ("liquid", Rgb(0x7fc8f8)),
    ("draw", BLUE),
    ("sort", AMBER),
    ("cull", VIOLET),
    ("scenery", Rgb(0xff9466)),
    ("upload", Rgb(0xb5e061)),
    ("lights", Rgb(0xf5e97a)),
    ("shadows", Rgb(0x7a6fd6)),
    ("illumination", Rgb(0xfff2c2)),
    ("meshes", Rgb(0x3d74c4)),
    ("trails", CYAN),
    ("ribbons", Rgb(0x3aa6c9)),
    ("distortion", Rgb(0xd97b4f)),
    ("resolve", Rgb(0xa9c4d9)),
    ("gradient", Rgb(0xd9a88a)),
    ("bloom", Rgb(0xf28ae0)),
    ("tonemap", RED),
    ("depth", MINOR_PASS),
    ("overlay", MINOR_PASS),
    ("inspect", MINOR_PASS),
    ("copy", MINOR_PASS),
    ("ceilings", MINOR_PASS),
    ("races", MINOR_PASS),
    ("to-graphics", MINOR_PASS),
    ("to-compute", MINOR_PASS),
    ("readback", MINOR_PASS),
];

/// A frame file has kinds of work in place of passes.
const KINDS_OF_WORK: [(&str, Rgb); 4] =
    [("dispatch", GREEN), ("transfer", AMBER), ("present", VIOLET), ("release", CYAN)];

pub fn pass(name: &str) -> Rgb {
    PASSES.iter().chain(&KINDS_OF_WORK).find(|(known, _)| *known == name).map_or(MINOR_PASS, |&(_, color)| color)
}

pub fn hazard(hazard: Hazard) -> Rgb {
    match hazard {
        Hazard::ReadAfterWrite => AMBER,
        Hazard::WriteAfterRead => VIOLET,
        Hazard::WriteAfterWrite => RED,
        Hazard::QueueOwnership => BETWEEN_QUEUES,
        _ => MUTED,
    }
}

impl fmt::Display for Rgb {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "#{:06x}", self.0)
    }
}

impl From<Rgb> for egui::Color32 {
    fn from(color: Rgb) -> Self {
        let [_, red, green, blue] = color.0.to_be_bytes();
        Self::from_rgb(red, green, blue)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_pass_has_a_colour() {
        for name in PassReport::NAMES {
            assert!(PASSES.iter().any(|(known, _)| known == name), "{name}");
        }
    }
}
