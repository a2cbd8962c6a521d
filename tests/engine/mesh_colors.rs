//! A mesh's own colours: on the particles that are born on it, on copies of it, and on scenery. Also blended meshes.

use glam::{Vec3, Vec4};
use lutin::{Effect, Instance};

use crate::rig::*;

/// A square from -4 to 4 in XY, with `quarters_png`.
const TEXTURED: &str = "mtllib a.mtl\nusemtl a\nv -4 -4 0\nv 4 -4 0\nv 4 4 0\nv -4 4 0
    vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 2/2 3/3 4/4";
/// The same square, whose red rises along X and whose green rises along Y.
const GRADED: &str = "v -4 -4 0 0 0 1\nv 4 -4 0 1 0 1\nv 4 4 0 1 1 1\nv -4 4 0 0 1 1\nf 1 2 3 4";

fn graded(at: Vec3) -> Vec3 {
    (at / 8.0 + 0.5).with_z(1.0)
}

fn textured(at: Vec3) -> Vec3 {
    graded(at).round()
}

type ColorAt = fn(Vec3) -> Vec3;
const MESHES: [(&str, ColorAt); 2] = [(GRADED, graded), (TEXTURED, textured)];

fn with_mesh(text: &str, obj: &str) -> Effect {
    let files = [("a.obj", obj.as_bytes()), ("a.mtl", b"newmtl a\nmap_Kd a.png"), ("a.png", &quarters_png())];
    let effect = effect_with_files(
        &format!("{FLAT_CAMERA}lighting = {{ ambient = '#000', sun = '#fff', sun_direction = [0, 0, 1] }}\n{text}"),
        &files,
    );
    assert_eq!(effect.warnings(), []);
    effect
}

#[test]
fn particles_keep_the_colour_of_the_place_where_they_were_born() {
    let text = "[[emitter]]\nburst = 300\nshape = { kind = 'mesh', file = 'a.obj' }\ncolor = 'shape'\nalpha = 0.5
        velocity = { direction = [0, 0, 1], speed = 1 }";
    for (obj, color) in MESHES {
        each_way_with(&with_mesh(text, obj), &[60.0], |rig| {
            let particles = rig.after(0.5);
            assert_eq!(particles.len(), 300);
            for it in &particles {
                assert!(Vec4::from(it.color).abs_diff_eq(color(position(it)).extend(0.5), 0.005), "{it:?}");
            }
        });
    }
}

#[test]
fn a_cloud_of_n_points_with_n_births_uses_each_once_with_its_colour() {
    let points: String = (0..777).map(|x| format!("v {x} 0 0 {} 1 0\n", x % 2)).collect();
    let effect =
        with_mesh("[[emitter]]\nburst = 777\nshape = { kind = 'mesh', file = 'a.obj' }\ncolor = 'shape'", &points);
    let check = |mut particles: Vec<lutin::Particle>| {
        particles.sort_by(|a, b| a.position[0].total_cmp(&b.position[0]));
        let expected = (0..777).map(|x| (x as f32, [(x % 2) as f32, 1.0, 0.0, 1.0]));
        assert!(particles.iter().map(|it| (it.position[0], it.color)).eq(expected));
    };
    each_way_with(&effect, &[60.0], |rig| check(rig.after(0.1)));

    let mut rig = Rig::empty();
    let handle = rig.world_mut().load(&effect, 3).unwrap();
    let instances = [(); 2].map(|()| rig.world_mut().spawn(handle, Instance::at([0.0; 3])).unwrap());
    let particles = rig.after(0.1);
    for instance in instances {
        check(particles.iter().filter(|it| it.instance == Some(instance.number())).cloned().collect());
    }
}

#[test]
fn mesh_particles_and_solids_show_their_colours_times_their_own() {
    let particle = "[[emitter]]\nburst = 1\nsize = 8\nsprite.mesh = 'a.obj'\n";
    let solid = "[[emitter]]\ncapacity = 1\n[[solid]]\nkind = 'mesh'\nfile = 'a.obj'\n";
    let uses = [
        (particle.to_owned(), Some(1.0)),
        (format!("{particle}color = [0.5, 0.5, 0.5]"), Some(0.5)),
        (format!("{particle}sprite.mesh_colors = false"), None),
        (solid.to_owned(), Some(1.0)),
        (format!("{solid}surface.color = [0.5, 0.5, 0.5]"), Some(0.5)),
        (format!("{solid}surface = {{ color = '#fff', mesh_colors = false }}"), None),
    ];
    let mut rig = Rig::empty();
    for ((obj, color), (text, share)) in MESHES.into_iter().flat_map(|mesh| uses.iter().map(move |it| (mesh, it))) {
        rig.load(&with_mesh(text, obj));
        let picture = rig.picture();
        for [x, y] in [[25, 20], [70, 35], [30, 65], [85, 80]] {
            let at = Vec3::new(x as f32 - 49.5, 49.5 - y as f32, 0.0) / 10.0;
            near3(picture.at(x, y), share.map_or(Vec3::ONE, |share| share * color(at)), 0.012);
        }
    }
}

#[test]
fn a_mesh_is_blended_only_if_it_asks_to_be_and_a_closed_one_covers_each_pixel_once() {
    let cube = "v -1 -1 -1\nv 1 -1 -1\nv 1 1 -1\nv -1 1 -1\nv -1 -1 1\nv 1 -1 1\nv 1 1 1\nv -1 1 1
        f 5 6 7 8\nf 4 3 2 1\nf 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\nf 4 1 5 8";
    let wall = "[[solid]]\nkind = 'box'\ncenter = [0, 0, -4]\nsize = [20, 20, 1]\nsurface.color = '#00f'\n";
    let mesh = "[[emitter]]\nburst = 1\nsize = 4\nsprite.mesh = 'a.obj'\ncolor = [1, 0, 0, 0.25]\n";
    let cases = [
        ("", [1.0, 0.0, 0.0]),
        ("blend = 'alpha'", [0.25, 0.0, 0.75]),
        ("blend = 'additive'", [0.25, 0.0, 1.0]),
        // Its near side is 5.5 m in front of the wall.
        ("blend = 'alpha'\nsoft = 11", [0.125, 0.0, 0.875]),
    ];
    for (keys, expected) in cases {
        each_way_with(&with_mesh(&format!("{wall}{mesh}{keys}"), cube), &[60.0], |rig| {
            near3(rig.picture().at(55, 45), expected, 0.01);
        });
    }
    // Of two, the red one is born first and lies in front.
    let code = "position.z = -3.0 * float(id);' }, { kind = 'formula', at = 'draw', code = 'if (id == 1u) color.rg = color.gr;";
    let two = format!(
        "{}blend = 'alpha'\nmodifier = [{{ kind = 'formula', at = 'birth', code = '{code}' }}]",
        mesh.replace("burst = 1", "burst = 2")
    );
    each_way_with(&with_mesh(&two, cube), &[60.0], |rig| near3(rig.picture().at(55, 45), [0.25, 0.1875, 0.0], 0.01));
}

#[test]
fn a_missing_texture_is_a_warning_only_where_it_would_show() {
    let warnings = |keys: &str| {
        let text = format!("[[emitter]]\nshape = {{ kind = 'mesh', file = 'a.obj' }}\n{keys}");
        let effect = effect_with_files(&text, &[("a.obj", TEXTURED.as_bytes())]);
        effect.warnings().iter().filter(|it| it.to_string().contains("a.mtl")).count()
    };
    let solid = "[[solid]]\nkind = 'mesh'\nfile = 'a.obj'";
    let uses =
        ["", "color = 'shape'", "sprite.mesh = 'a.obj'", solid, &format!("{solid}\nsurface.mesh_colors = false")];
    assert_eq!(uses.map(warnings), [0, 1, 1, 1, 0]);
}
