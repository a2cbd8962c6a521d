use glam::{Quat, UVec3, Vec2, Vec3, Vec3Swizzles};

use super::{DistanceField, grid::points, nearest::EXACT_BAND};
use crate::effect::assets::mesh::{BUILT_IN, Mesh};

/// A cube from -1 to 1, wound outward.
fn cube() -> Mesh {
    let quads = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
    Mesh {
        positions: points(UVec3::ZERO, UVec3::ONE).map(|corner| corner.as_vec3() * 2.0 - 1.0).collect(),
        indices: quads.iter().flat_map(|&[a, b, c, d]| [a, b, c, a, c, d]).collect(),
        ..Mesh::default()
    }
}

fn to_box(point: Vec3, half: Vec3) -> f32 {
    let outside = point.abs() - half;
    outside.max(Vec3::ZERO).length() + outside.max_element().min(0.0)
}

fn samples(field: &DistanceField) -> impl Iterator<Item = (Vec3, f32)> {
    let places = points(UVec3::ZERO, UVec3::from(field.size) - 1);
    places.map(|point| field.origin + field.cell * point.as_vec3()).zip(field.values.iter().copied())
}

/// The greatest error, in cells.
fn error(mesh: &Mesh, resolution: u32, exact: impl Fn(Vec3) -> f32) -> f32 {
    let field = DistanceField::bake(mesh, resolution).unwrap();
    samples(&field).map(|(point, value)| (value - exact(point)).abs() / field.cell).fold(0.0, f32::max)
}

#[test]
fn the_grid_is_padded_by_three_cells() {
    let field = DistanceField::bake(&cube(), 8).unwrap();
    assert_eq!((field.origin, field.cell, field.size), (Vec3::splat(-1.75), 0.25, [15; 3]));
}

#[test]
fn a_cube_is_exact_whatever_its_winding() {
    // Its faces, edges and diagonals all lie on rays, which is the hardest case for the sign.
    for flipped in [0, 5, 12] {
        let mut mesh = cube();
        mesh.indices.chunks_mut(3).take(flipped).for_each(|triangle| triangle.reverse());
        assert!(error(&mesh, 16, |point| to_box(point, Vec3::ONE)) < 1e-4, "{flipped} flipped");
    }
}

#[test]
fn a_tilted_cube_matches_its_closed_form() {
    let (mut mesh, tilt) = (cube(), Quat::from_scaled_axis(Vec3::new(0.3, 0.5, 0.7)));
    mesh.positions.iter_mut().for_each(|point| *point = tilt * *point);
    let error = error(&mesh, 24, |point| to_box(tilt.inverse() * point, Vec3::ONE));
    assert!(error < 0.05, "{error}");
}

#[test]
fn a_torus_matches_its_closed_form() {
    let field = DistanceField::bake(&BUILT_IN[0].1(), 32).unwrap();
    for (point, value) in samples(&field) {
        let exact = Vec2::new(point.xz().length() - 0.7, point.y).length() - 0.3;
        // Near the surface, the only error is that of the flat faces.
        let tolerance = if exact.abs() < EXACT_BAND * field.cell { 0.07 } else { 0.25 };
        assert!((value - exact).abs() < tolerance * field.cell, "{value} at {point}");
    }
}

#[test]
fn an_open_mesh_is_a_wall_two_cells_thick() {
    let mut square = cube();
    square.indices.truncate(6);
    assert!(error(&square, 8, |point| to_box(point + Vec3::Z, Vec3::new(1.0, 1.0, 0.0)) - 0.25) < 1e-4);
}

#[test]
fn parts_that_overlap_stay_solid() {
    let mut pair = cube();
    pair.positions.extend(cube().positions.iter().map(|point| point + 0.75));
    pair.indices.extend(cube().indices.iter().map(|index| index + 8));
    for (point, value) in samples(&DistanceField::bake(&pair, 16).unwrap()) {
        let exact = to_box(point, Vec3::ONE).min(to_box(point - 0.75, Vec3::ONE));
        assert!(exact.abs() < 1e-4 || value * exact >= 0.0, "{value} at {point}");
    }
}

#[test]
fn too_much_work_is_refused() {
    let layers = Mesh { indices: cube().indices.repeat(100), ..cube() };
    assert!(DistanceField::bake(&layers, 192).unwrap_err().contains("lower the resolution"));
}

#[test]
fn a_thin_closed_plate_is_two_cells_thick_at_any_angle() {
    for (turn, thickness) in [(0.0, 0.0), (0.0, 0.01), (0.4, 0.0), (0.4, 0.01), (1.0, 0.05), (2.0, 0.002)] {
        let (half, tilt) =
            (Vec3::new(1.0, thickness / 2.0, 1.0), Quat::from_scaled_axis(turn * Vec3::new(1.0, 0.3, 0.7)));
        let mut plate = cube();
        plate.positions.iter_mut().for_each(|point| *point = tilt * (*point * half));
        let field = DistanceField::bake(&plate, 32).unwrap();
        let near_middle = |local: Vec3| local.xz().abs().max_element() < 0.9 && local.y.abs() < 2.0 * field.cell;
        let tried: Vec<_> = samples(&field).filter(|&(point, _)| near_middle(tilt.inverse() * point)).collect();
        assert!(tried.len() > 500);
        for (point, value) in tried {
            let expected = (tilt.inverse() * point).y.abs() - field.cell;
            assert!((value - expected).abs() < 0.02 * field.cell, "{value} for {expected}: {turn}, {thickness}");
        }
    }
}

#[test]
fn a_wire_between_the_grid_s_lines_is_thickened() {
    let (mut mesh, middle) = (cube(), Vec3::new(2.0, 0.03, 0.03));
    mesh.positions.extend(cube().positions.iter().map(|point| point * Vec3::new(1.0, 0.001, 0.001) + middle));
    mesh.indices.extend(cube().indices.iter().map(|index| index + 8));
    let field = DistanceField::bake(&mesh, 64).unwrap();
    let beside_wire = |point: Vec3| (1.1..3.0).contains(&point.x) && (point - middle).yz().length() < 0.8 * field.cell;
    let values: Vec<_> = samples(&field).filter(|&(point, _)| beside_wire(point)).map(|(_, value)| value).collect();
    assert!(values.len() > 100 && values.iter().all(|&value| value < -0.2 * field.cell), "{values:?}");
}

#[test]
fn a_thin_fin_leaves_the_far_side_of_its_body_exact() {
    let mut finned = cube();
    finned.positions.extend(cube().positions.iter().map(|point| point * Vec3::new(0.5, 0.001, 0.5) + 1.4 * Vec3::X));
    finned.indices.extend(cube().indices.iter().map(|index| index + 8));
    let field = DistanceField::bake(&finned, 64).unwrap();
    for (point, value) in samples(&field) {
        if point.x < -0.3 {
            assert!((value - to_box(point, Vec3::ONE)).abs() < 0.05 * field.cell, "{value} at {point}");
        } else if (1.0..1.9).contains(&point.x) && point.y.abs() < 0.6 * field.cell && point.z.abs() < 0.5 {
            assert!(value < -0.35 * field.cell, "{value} at {point}");
        }
    }
}
