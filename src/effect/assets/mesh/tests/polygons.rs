//! Faces with more than three corners.

use std::f32::consts::TAU;

use glam::{Quat, Vec2};

use super::*;
use crate::effect::assets::mesh::polygons::Polygons;

/// Three by three, with a notch of one by two.
pub const U: [[f32; 2]; 8] = [[0., 0.], [3., 0.], [3., 3.], [2., 3.], [2., 1.], [1., 1.], [1., 3.], [0., 3.]];

fn flat(outline: &[[f32; 2]]) -> Vec<Vec3> {
    outline.iter().map(|&[x, y]| Vec3::new(x, y, 0.0)).collect()
}

fn mesh_of(faces: &[Vec<Vec3>]) -> Mesh {
    let (mut polygons, mut first) = (Polygons::default(), 0);
    for face in faces {
        polygons.push(&Vec::from_iter(first..first + face.len() as u32)).unwrap();
        first += face.len() as u32;
    }
    polygons.into_mesh(faces.concat(), Vec::new(), |_| Default::default()).unwrap()
}

fn around(corners: usize, radius: impl Fn(usize) -> f32) -> Vec<Vec3> {
    (0..corners).map(|i| (Vec2::from_angle(TAU * i as f32 / corners as f32) * radius(i)).extend(0.0)).collect()
}

/// The edges that only one triangle has must be the face's own, in its own direction.
#[track_caller]
fn assert_has_outline(mesh: &Mesh, outline: &[Vec3]) {
    let mut edges = Vec::from_iter(mesh.triangles().flat_map(|[a, b, c]| [[a, b], [b, c], [c, a]]));
    edges.extend((0..outline.len()).map(|i| [outline[(i + 1) % outline.len()], outline[i]]));
    let count = |edge: [Vec3; 2]| edges.iter().filter(|&&other| other == edge).count();
    assert!(edges.iter().all(|&[from, to]| count([from, to]) == count([to, from])), "{outline:?}");
}

#[test]
fn a_concave_face_keeps_its_area_and_side_from_any_corner_in_any_plane() {
    for turn in [Quat::IDENTITY, Quat::from_rotation_x(TAU / 4.0), Quat::from_scaled_axis(Vec3::new(1.0, 2.0, 3.0))] {
        for (first, side) in (0..U.len()).flat_map(|first| [(first, 1.0), (first, -1.0)]) {
            let mut face = Vec::from_iter(flat(&U).into_iter().map(|corner| turn * corner + 100.0));
            face.rotate_left(first);
            if side < 0.0 {
                face.reverse();
            }
            let mesh = mesh_of(&[face]);
            assert!((area(&mesh) - 7.0).abs() < 1e-3, "{}", area(&mesh));
            assert!(mesh.triangles().all(|triangle| area_normal(triangle).dot(turn * Vec3::Z) * side > -1e-3));
        }
    }
}

#[test]
fn a_concave_face_that_is_not_flat_keeps_its_notch() {
    let face = Vec::from_iter(flat(&U).into_iter().map(|it| it.with_z(0.1 * it.x * it.y)));
    let mesh = mesh_of(std::slice::from_ref(&face));
    assert_eq!(mesh.triangles().map(|triangle| area_normal(triangle).z.abs() / 2.0).sum::<f32>(), 7.0);
    assert_has_outline(&mesh, &face);
}

#[test]
fn a_hole_that_is_joined_to_the_outline_stays_open() {
    let outer = [[0., 0.], [3., 0.], [3., 3.], [0., 3.], [0., 0.]];
    let inner = [[1., 1.], [1., 2.], [2., 2.], [2., 1.], [1., 1.]];
    assert_eq!(area(&mesh_of(&[flat(&[outer, inner].concat())])), 8.0);
}

#[test]
fn every_edge_of_a_face_is_kept_so_that_a_closed_mesh_stays_closed() {
    // Corners on a small grid are often in line, repeated or crossing.
    let mut random = (1u32..).map(|i| ((i * i).wrapping_mul(0x9e37_79b9) >> 30) as f32);
    for corners in (4..14).cycle().take(2000) {
        let face = Vec::from_iter((0..corners).map(|_| Vec3::new(random.next().unwrap(), random.next().unwrap(), 0.0)));
        let mesh = mesh_of(std::slice::from_ref(&face));
        assert_eq!(mesh.triangles().count(), corners - 2);
        assert_has_outline(&mesh, &face);
    }
}

#[test]
fn a_star_of_thousands_of_corners_has_its_exact_area() {
    let mesh = mesh_of(&[around(4000, |i| [1.0, 0.5][i % 2])]);
    let expected = 4000.0 * 0.25 * (f64::from(TAU) / 4000.0).sin();
    assert!((area(&mesh) / expected - 1.0).abs() < 1e-4);
}

#[test]
fn a_huge_face_is_kept_if_convex_and_named_if_concave() {
    let mesh = mesh_of(&[around(60_000, |_| 1.0), around(60_000, |i| [1.0, 0.5][i % 2]), flat(&U)]);
    assert!((area(&mesh) - f64::from(TAU) / 2.0 - 7.0).abs() < 1e-2);
    assert_left_out(&mesh, &["concave faces with too many corners"]);
}
