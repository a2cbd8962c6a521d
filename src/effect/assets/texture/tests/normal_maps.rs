use glam::Vec3;

use super::{super::NormalMap, *};

/// The normal of a field of round hills.
fn hills(x: u32, y: u32) -> Vec3 {
    let [x, y] = [x as f32 / 5.0, -(y as f32) / 5.0];
    Vec3::new(x.cos() * y.sin(), x.sin() * y.cos(), 1.5).normalize()
}

fn stored_as(channels: impl Fn([u8; 3]) -> [u8; 4]) -> Texture {
    texture(64, 64, |x, y| channels(hills(x, y).to_array().map(|part| (127.5 * part + 128.0) as u8)))
}

#[test]
fn every_layout_gives_the_same_normals() {
    let layouts: [fn([u8; 3]) -> [u8; 4]; 7] = [
        |[x, y, z]| [x, y, z, 255],
        |[x, y, z]| [x, y, z, y],
        |[x, y, _]| [x, y, 0, 255],
        |[x, y, _]| [x, y, 255, 255],
        |[x, y, _]| [255, y, 0, x],
        |[x, y, _]| [0, y, 0, x],
        |[x, y, _]| [y, y, y, x],
    ];
    for (index, layout) in layouts.into_iter().enumerate() {
        let texture = stored_as(layout);
        let map = NormalMap::new(&texture);
        assert!((0..64).all(|at| map.normal(at, 9).distance(hills(at, 9)) < 0.02), "layout {index}");
        assert_eq!(map.problem(), None, "layout {index}");
    }
}

#[test]
fn what_is_no_such_map_is_named() {
    let problem = |layout: fn([u8; 3]) -> [u8; 4]| NormalMap::new(&stored_as(layout)).problem().unwrap();
    assert!(problem(|[x, ..]| [x, x, x, 255]).contains("height map"));
    assert!(problem(|[x, y, z]| [x, y, 255 - z, 255]).contains("tangent space"));
    assert!(problem(|[x, y, z]| [x, 255 - y, z, 255]).contains("DirectX"));
}
