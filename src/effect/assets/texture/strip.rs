//! Where a flipbook's cell lies in its texture, when the grid need not divide the texture evenly.

use std::ops::Range;

/// The extent of a cell along one axis, in pixels.
pub struct Strip {
    start: f64,
    pub length: f64,
    /// The pixels wholly inside, or one if there are none. A pixel on the border may hold a neighbour's colour.
    pub pixels: Range<u32>,
}

impl Strip {
    pub fn new(side: u32, cells: u32, index: u32) -> Self {
        let length = f64::from(side) / f64::from(cells);
        let whole = (side * index).div_ceil(cells)..side * (index + 1) / cells;
        let middle = side * (2 * index + 1) / (2 * cells);
        Self {
            start: length * f64::from(index),
            length,
            pixels: if whole.is_empty() { middle..middle + 1 } else { whole },
        }
    }

    /// Both edges of a pixel, where the strip spans -1 to 1. The outermost pixels reach to its ends.
    pub fn edges(&self, pixel: u32) -> [f32; 2] {
        [pixel, pixel + 1].map(|edge| match edge {
            _ if edge == self.pixels.start => -1.0,
            _ if edge == self.pixels.end => 1.0,
            _ => ((f64::from(edge) - self.start) / self.length * 2.0 - 1.0) as f32,
        })
    }

    /// The pixels under each of `count` samples, with their weights. The filter is a box at least one pixel wide,
    /// which averages when shrinking and interpolates when enlarging.
    pub fn sources(&self, count: u32) -> Vec<Vec<(u32, f32)>> {
        let step = self.length / f64::from(count);
        let width = step.max(1.0);
        let sample = |i| {
            let from = self.start + (f64::from(i) + 0.5) * step - width / 2.0;
            let source = |pixel: i32| {
                let covered = f64::from(pixel + 1).min(from + width) - f64::from(pixel).max(from);
                ((pixel.max(0) as u32).clamp(self.pixels.start, self.pixels.end - 1), (covered / width) as f32)
            };
            (from.floor() as i32..(from + width).ceil() as i32).map(source).collect()
        };
        (0..count).map(sample).collect()
    }
}
