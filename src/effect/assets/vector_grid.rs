//! Vector fields in the FGA format: three resolutions, the two corners of a box, and then a vector for each voxel, with
//! X changing fastest and Z slowest. The numbers are text, separated by commas.

use glam::{UVec3, Vec3};

use crate::effect::format::LARGEST;

const HEADER_NUMBERS: usize = 9;
/// As 16 bytes each, they fill a quarter of the 128 MiB that every device can bind. So four fields always fit.
const MOST_VOXELS: f32 = (128 * 128 * 128) as f32;

#[derive(Debug, PartialEq)]
pub struct VectorGrid {
    pub voxels: UVec3,
    pub lower_corner: Vec3,
    pub upper_corner: Vec3,
    pub vectors: Vec<Vec3>,
}

impl VectorGrid {
    pub const MOST_BYTES: u64 = 256 << 20;

    pub fn parse(text: &str) -> Result<Self, String> {
        let mut numbers = numbers_in(text);
        let header: Vec<_> = numbers.by_ref().take(HEADER_NUMBERS).collect::<Result<_, _>>()?;
        let &[resolution, lower_corner, upper_corner] =
            bytemuck::cast_slice::<_, Vec3>(&header[..header.len() / 3 * 3])
        else {
            return Err("it ends within its header; an FGA file starts with three resolutions and two corners".into());
        };
        if resolution.min_element() < 1.0 || resolution != resolution.floor() {
            return Err(format!("its resolution is {resolution}; use whole numbers from 1"));
        }
        if resolution.element_product() > MOST_VOXELS {
            return Err(format!("its resolution is {resolution}; use at most {MOST_VOXELS} voxels, or 128 a side"));
        }
        if (upper_corner - lower_corner).min_element() < 1e-6 {
            return Err(format!("its box from {lower_corner} to {upper_corner} is empty; put the lower corner first"));
        }

        let needed = 3 * resolution.element_product() as usize;
        let parts: Vec<_> = numbers.by_ref().take(needed).collect::<Result<_, _>>()?;
        let found = parts.len() + numbers.count();
        if found != needed {
            return Err(format!(
                "it has {found} numbers for its vectors, and its resolution needs {needed}; export it again"
            ));
        }
        Ok(Self {
            voxels: resolution.as_uvec3(),
            lower_corner,
            upper_corner,
            vectors: bytemuck::cast_slice(&parts).into(),
        })
    }
}

fn numbers_in(text: &str) -> impl Iterator<Item = Result<f32, String>> {
    let is_separator = |letter: char| letter == ',' || letter == '\u{1a}' || letter.is_whitespace();
    let words =
        (1..).zip(text.lines()).flat_map(move |(line, text)| text.split(is_separator).map(move |it| (line, it)));
    words.filter(|(_, word)| !word.is_empty()).map(|(line, word)| {
        word.parse().ok().filter(|number: &f32| f64::from(number.abs()) <= LARGEST).ok_or_else(|| {
            let word: String = word.chars().take(20).collect();
            format!("line {line} has {word:?}, which is not a number from -{LARGEST} to {LARGEST}; export it as FGA")
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_is_read_however_its_numbers_are_separated() {
        for text in ["2,1,1,-1,0,0,1,2,3,1,2,3,4,5,6,", "2.000, 1.0, 1\r\n-1 0 0\r\n1,2,3,\r\n1e0,2,3\t\n+4,5.,6\n\n"] {
            let grid = VectorGrid::parse(text).unwrap();
            assert_eq!((grid.voxels, grid.lower_corner), (UVec3::new(2, 1, 1), Vec3::NEG_X));
            assert_eq!(grid.vectors, [grid.upper_corner, Vec3::new(4.0, 5.0, 6.0)]);
        }
    }

    #[test]
    fn each_kind_of_damage_is_named() {
        for (text, cause) in [
            ("", "within its header"),
            ("1,1,1,0,0,0,1,1", "within its header"),
            ("0,1,1,0,0,0,1,1,1", "whole numbers"),
            ("1.5,1,1,0,0,0,1,1,1", "whole numbers"),
            ("100000,100000,100000,0,0,0,1,1,1", "at most 2097152 voxels"),
            ("1,1,1,0,0,0,1,0,1,1,2,3", "is empty"),
            ("1,1,1,0,0,0,1,1,1,1,2", "it has 2 numbers"),
            ("1,1,1,0,0,0,1,1,1,1,2,3,4", "it has 4 numbers"),
            ("1,1,1,0,0,0,1,1,1,\n1,nan,3", "line 2 has \"nan\""),
            ("1,1,1,0,0,0,1,1,1,1,1e30,3", "\"1e30\""),
        ] {
            let problem = VectorGrid::parse(text).unwrap_err();
            assert!(problem.contains(cause), "{text}: {problem}");
        }
    }
}
