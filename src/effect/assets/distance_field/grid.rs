//! The points at which a field is sampled.

use glam::UVec3;

/// The number of points along each axis.
#[derive(Clone, Copy)]
pub struct Grid(pub UVec3);

impl Grid {
    pub fn len(self) -> usize {
        self.0.element_product() as usize
    }

    pub fn index(self, point: UVec3) -> usize {
        (point.x + self.0.x * (point.y + self.0.y * point.z)) as usize
    }
}

/// Every point from `low` to `high` inclusive, with X fastest.
pub fn points(low: UVec3, high: UVec3) -> impl DoubleEndedIterator<Item = UVec3> {
    let row = move |y, z| (low.x..high.x + 1).map(move |x| UVec3::new(x, y, z));
    (low.z..high.z + 1).flat_map(move |z| (low.y..high.y + 1).flat_map(move |y| row(y, z)))
}
