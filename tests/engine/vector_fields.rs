//! Vector fields from FGA files, against closed forms.

use glam::Vec3;
use lutin::{Effect, Simulation};

use crate::rig::*;

/// 4 x 2 x 8 voxels from (-2, -1, -4) to (2, 3, 4). Blending a linear field between their centres is exact.
fn fga(field: impl Fn(Vec3) -> Vec3) -> Vec<u8> {
    let centre = |i: u32| Vec3::new((i % 4) as f32 - 1.5, (i / 4 % 2) as f32 * 2.0, (i / 8) as f32 - 3.5);
    let vectors: String =
        (0..64).map(|i| field(centre(i))).map(|it| format!("{},{},{},\r\n", it.x, it.y, it.z)).collect();
    format!("4,2,8,\r\n-2,-1,-4,\r\n2,3,4,\r\n{vectors}").into_bytes()
}

/// Runs `test` on the GPU and on the CPU. Particles start in a box 30 m wide.
fn with_fields(modifiers: &str, test: impl Fn(&mut Rig)) {
    let text = format!(
        "format = 1\n[[emitter]]\nburst = 20000\nshape = {{ kind = 'box', size = [30, 30, 30] }}\nmodifier = [{modifiers}]"
    );
    let effect = Effect::load_from("effect.toml", move |name| match name {
        "effect.toml" => Ok(text.clone().into_bytes()),
        "place.fga" => Ok(fga(|point| point)),
        _ => Ok(fga(|_| Vec3::new(1.0, 0.0, 2.0))),
    });
    let mut rig = Rig::with(&effect.unwrap(), settings(|_| ()));
    for &simulation in Simulation::ALL {
        rig.change(|it| it.simulation = simulation);
        test(&mut rig);
    }
}

/// Compares the acceleration in the first step with `expected`, which gives `None` where it is not sure.
fn assert_accelerations(rig: &mut Rig, expected: impl Fn(Vec3) -> Option<Vec3>) {
    let (before, after) = (by_id(rig.particles().unwrap()), by_id(rig.after(1.0 / 60.0)));
    let pairs =
        before.iter().zip(&after).filter_map(|(start, end)| Some((60.0 * velocity(end), expected(position(start))?)));
    assert!(pairs.clone().filter(|(_, expected)| *expected != Vec3::ZERO).count() > 300);
    pairs.for_each(|(found, expected)| near3(found, expected, 0.05));
}

#[test]
fn a_force_is_moved_turned_and_scaled_and_ends_with_its_box() {
    let field = "{ kind = 'vector_field', file = 'place.fga', strength = 3, position = [1, 2, 3], rotation = [0, 90, 0], scale = 2 }";
    with_fields(field, |rig| {
        assert_accelerations(rig, |point| {
            let offset = (point - Vec3::new(1.0, 2.0, 3.0)) / 2.0;
            let in_file = Vec3::new(-offset.z, offset.y, offset.x);
            let outside = ((in_file - Vec3::Y).abs() - Vec3::new(2.0, 2.0, 4.0)).max_element();
            // Past the outermost centres, the field stays level.
            let stored = in_file.clamp(Vec3::new(-1.5, 0.0, -3.5), Vec3::new(1.5, 2.0, 3.5));
            (outside.abs() > 1e-3).then(|| f32::from(outside < 0.0) * 6.0 * Vec3::new(stored.z, stored.y, -stored.x))
        });
    });
}

#[test]
fn a_tiled_field_repeats_and_blends_across_its_seams() {
    let fields = "{ kind = 'vector_field', file = 'even.fga', tile = true }, { kind = 'vector_field', file = 'place.fga', tile = true }";
    with_fields(fields, |rig| {
        // It rises from the first centre to the last, and falls back within one voxel.
        let saw = |x: f32, first: f32, voxel: f32, period: f32| {
            let along = (x - first).rem_euclid(period);
            first + along.min((period - along) * (period - voxel) / voxel)
        };
        let place =
            |it: Vec3| Vec3::new(saw(it.x, -1.5, 1.0, 4.0), saw(it.y, 0.0, 2.0, 4.0), saw(it.z, -3.5, 1.0, 8.0));
        assert_accelerations(rig, |point| Some(place(point) + Vec3::new(1.0, 0.0, 2.0)));
    });
}

#[test]
fn a_velocity_is_approached_exponentially_at_any_rate() {
    with_fields("{ kind = 'vector_field', file = 'even.fga', mode = 'velocity', strength = 2, tile = true }", |rig| {
        for rate in [3.0_f32, 1000.0] {
            rig.edit("emitter.0.modifier.0.rate", rate);
            rig.restart().unwrap();
            let expected = Vec3::new(2.0, 0.0, 4.0) * (1.0 - (-0.5 * rate).exp());
            rig.after(0.5).iter().for_each(|it| near3(velocity(it), expected, 1e-3));
        }
    });
}
