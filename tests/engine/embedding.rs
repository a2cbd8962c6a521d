//! Recording into a host's command buffers.
#![allow(unsafe_code, reason = "a host vouches for its handles")]

mod commands;
mod instances;
mod views;
mod watching;

use std::{f32::consts::FRAC_PI_2, path::Path, process::Command};

use glam::{Mat4, Vec3, camera::rh::proj::vulkan};
use lutin::{
    DrawPath, Effect, ErrorKind, Event, EventKind, HostFrame, Instance, Renderer, Result, SampleCount, ash::vk::Format,
};

use crate::{
    host::{FRAMES_IN_FLIGHT, Host, SIDE, Target},
    rig::*,
};

const CAMERA: &str = "camera.fov = 90\n";

/// From where `CAMERA` is. The host's wall stands at Z = 2.
fn view_of(host: &Host, reversed: bool) -> (HostFrame, [f32; 2]) {
    let view = Mat4::from_translation(-5.0 * Vec3::Z);
    let projection = match reversed {
        true => vulkan::perspective_infinite_reverse(FRAC_PI_2, 1.0, 0.5),
        false => vulkan::perspective(FRAC_PI_2, 1.0, 0.5, 50.0),
    };
    let [from_world, to_clip] = [view, projection].map(|it| it.to_cols_array_2d());
    let Target { color, depth, .. } = host.targets[0];
    let mut frame = HostFrame::new(Default::default(), [SIDE; 2], color, from_world, to_clip);
    (frame.depth, frame.reversed_depth, frame.samples) = (Some(depth), reversed, host.samples);
    (frame, [f32::from(!reversed), (projection * view).project_point3(2.0 * Vec3::Z).z])
}

/// One frame of the host's, in which Lutin records each of `views`.
fn draw(host: &mut Host, renderer: &mut Renderer, depths: [f32; 2], views: &[HostFrame]) -> Result<()> {
    let mut outcome = Ok(());
    host.frame(depths, |commands| {
        outcome = views.iter().copied().try_for_each(|mut view| {
            view.commands = commands;
            view.calls_in_flight = view.calls_in_flight.max((FRAMES_IN_FLIGHT * views.len()) as u32);
            // SAFETY: `frame` calls this outside rendering, after waiting for the frame before last, and then submits.
            unsafe { renderer.record(&view) }
        });
    });
    outcome
}

#[test]
fn distortion_bends_a_hosts_picture_if_that_can_be_sampled_and_ribbons_are_drawn_over_it() {
    // The wall hides the left half. The opaque square reaches from pixel 50 to pixel 60, and the lens doubles that.
    let square = "[[emitter]]\nburst = 1\nsprite.shape = 'square'\n";
    let effect = effect(&format!(
        "order = 'depth'\n{CAMERA}{square}size = 2.4\nposition = [0, 0, -1]\ncolor = [1, 0, 0]\nblend = 'opaque'
        {square}size = 6\ndistortion = 0.15
        [[emitter]]\nburst = 2\ncapacity = 4\nshape = {{ kind = 'grid', size = [8, 0] }}\nribbon.width = 2
        position = [0, 3, 0]\ncolor = [0, 1, 0]"
    ));
    for (samples, reversed) in [(SampleCount::One, false), (SampleCount::Four, true)] {
        let mut host = Host::multisampled(Format::D32_SFLOAT, samples);
        let mut renderer = Renderer::new(&host.gpu(), &effect, settings(|_| ())).unwrap();
        for (can_sample_color, red) in [(false, 0.0), (true, 1.0)] {
            let (mut view, depths) = view_of(&host, reversed);
            view.can_sample_color = can_sample_color;
            for _ in 0..3 {
                renderer.step();
                draw(&mut host, &mut renderer, depths, &[view]).unwrap();
            }
            let picture = host.picture();
            for (x, y, expected) in
                [(65, 50, [red, 0., 0.]), (45, 50, [0.; 3]), (70, 20, [0., 1., 0.]), (30, 20, [0.; 3])]
            {
                near3(picture.at(x, y), expected, 0.01);
            }
        }
    }
}

#[test]
fn a_liquid_is_hidden_by_a_hosts_wall_and_tints_what_is_behind_it() {
    // The wall hides the left half. The liquid lets through red, and hides the blended blue square.
    let square = "[[emitter]]\nburst = 1\nsprite.shape = 'square'\nsize = 12\n";
    let effect = effect(&format!(
        "lighting = {{ ambient = '#000', sun = '#000' }}\n{CAMERA}{square}position = [0, 0, -2]\nblend = 'opaque'
        color = [1, 1, 0]\n{square}position = [0, 0, -1]\ncolor = [0, 0, 1]\nblend = 'additive'
        [[emitter]]\nburst = 2000\nshape = {{ kind = 'box', size = [4, 4, 1] }}\nsprite.shape = 'liquid'
        color = [1, 0, 1]\nmodifier = [{{ kind = 'liquid', spacing = 0.2 }}]"
    ));
    for (samples, reversed) in [(SampleCount::One, false), (SampleCount::Four, true)] {
        let mut host = Host::multisampled(Format::D32_SFLOAT, samples);
        let mut renderer = Renderer::new(&host.gpu(), &effect, settings(|_| ())).unwrap();
        // Blending can only dim the picture evenly, by the mean of what each colour keeps.
        for (can_sample_color, through) in [(false, [0.62, 0.62, 0.0]), (true, [0.93, 0.0, 0.0])] {
            let (mut view, depths) = view_of(&host, reversed);
            view.can_sample_color = can_sample_color;
            for _ in 0..3 {
                renderer.step();
                draw(&mut host, &mut renderer, depths, &[view]).unwrap();
            }
            let picture = host.picture();
            for (x, expected) in [(57, through), (45, [0.0; 3]), (80, [1.0; 3])] {
                near3(picture.at(x, 50), expected, 0.03);
            }
        }
    }
}

#[test]
fn a_hosts_multisampled_depth_hides_and_softens_particles() {
    // The wall is at Z = 2, over the left half. The red square is behind it. The green one is in front, by half of its
    // fading distance.
    let square = "[[emitter]]\nburst = 1\nsprite.shape = 'square'\n";
    let effect = effect(&format!(
        "{CAMERA}{square}size = 4\nposition = [0, 2.5, 0]\ncolor = [1, 0, 0]
        {square}size = 1\nposition = [0, -1, 2.5]\ncolor = [0, 1, 0]\nsoft = 1"
    ));
    for (format, reversed, path) in [
        (Format::D32_SFLOAT_S8_UINT, true, DrawPath::Auto),
        (Format::D16_UNORM, false, DrawPath::Auto),
        (Format::D32_SFLOAT, false, DrawPath::Tiled),
    ] {
        let mut host = Host::multisampled(format, SampleCount::Four);
        let mut renderer = Renderer::new(&host.gpu(), &effect, settings(|it| it.draw = path)).unwrap();
        let (view, depths) = view_of(&host, reversed);
        for _ in 0..3 {
            renderer.step();
            draw(&mut host, &mut renderer, depths, &[view]).unwrap();
        }
        let picture = host.picture();
        for (x, y, expected) in
            [(45, 25, [0., 0., 0.]), (55, 25, [1., 0., 0.]), (45, 70, [0., 0.5, 0.]), (55, 70, [0., 1., 0.])]
        {
            near3(picture.at(x, y), expected, 0.02);
        }
    }
}

#[test]
fn a_host_may_destroy_its_images_and_bring_new_ones_between_any_two_calls() {
    // The square is at Z = 2.5, and fades over the metre in front of the wall.
    let square = "[[emitter]]\nburst = 1\nsprite.shape = 'square'\nposition = [0, 0, 2.5]\ncolor = [0, 1, 0]\nsoft = 1";
    let effect = effect(&format!("{CAMERA}{square}\nsize = 1"));
    for path in [DrawPath::Pulled, DrawPath::Tiled] {
        let mut host = Host::new(Format::D32_SFLOAT);
        let mut renderer = Renderer::new(&host.gpu(), &effect, settings(|it| it.draw = path)).unwrap();
        // Each set of images has the wall somewhere else, so that an earlier depth image would give another picture.
        for (frames, gap) in [(8, 0.5), (8, 0.25), (1, 0.75), (1, 0.5), (1, 0.25), (2, 0.5), (8, 0.75)] {
            host.destroy_targets();
            host.add_target(SIDE);
            let (view, [farthest, _]) = view_of(&host, false);
            let to_clip = Mat4::from_cols_array_2d(&view.projection) * Mat4::from_cols_array_2d(&view.view);
            let wall = to_clip.project_point3((2.5 - gap) * Vec3::Z).z;
            for _ in 0..frames {
                renderer.step();
                draw(&mut host, &mut renderer, [farthest, wall], &[view]).unwrap();
            }
            let picture = host.picture();
            for (x, green) in [(30, 0.0), (45, gap), (55, 1.0)] {
                near3(picture.at(x, 50), green * Vec3::Y, 0.02);
            }
        }
    }
}

/// The layer gives each object a handle that never comes again, but a driver may give a new image a destroyed one's.
/// The setting that shows the driver's handles holds for a whole process, so the test above runs again in its own.
#[test]
fn a_hosts_new_images_may_have_the_handles_of_its_old_ones() {
    let output = Command::new(std::env::current_exe().unwrap())
        .args(["--exact", "embedding::a_host_may_destroy_its_images_and_bring_new_ones_between_any_two_calls"])
        .env("VK_KHRONOS_VALIDATION_UNIQUE_HANDLES", "false")
        .output()
        .unwrap();
    let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success() && text.contains("ok. 1 passed"), "{}: {text}", output.status);
}

#[test]
fn a_host_gets_the_headless_picture_except_behind_its_wall() {
    let cloud = "[[emitter]]\nrate = 900\nshape = { kind = 'box', size = [8, 8, 1] }\nvelocity = { speed = 1 }\n";
    let effect = effect(&format!(
        "{CAMERA}{cloud}blend = 'opaque'\nsize = 0.4\ncolor = [0.5, 0, 0]
        {cloud}size = 0.6\nsoft = 0.01\ncolor = [0, 0.5, 0, 0.5]
        {cloud}blend = 'additive'\nsize = 0.3\ncolor = [0, 0, 0.2]
        [[emitter]]\nburst = 1\nposition = [-1, 0, 3]\nsprite.shape = 'square'\nsize = 0.4"
    ));
    let mut rig = Rig::with(&effect, settings(|it| it.draw = DrawPath::Pulled));
    rig.simulate(0.4).unwrap();
    let mut expected = rig.picture();
    let in_front = |index: usize| (20..30).contains(&(index % 100)) && (45..55).contains(&(index / 100));
    let hidden = expected.pixels.iter_mut().enumerate().filter(|&(index, _)| index % 100 < 50 && !in_front(index));
    hidden.for_each(|(_, pixel)| *pixel = Vec3::ZERO);

    let formats = [(Format::D32_SFLOAT_S8_UINT, true), (Format::D16_UNORM, false)];
    for ((format, reversed), path) in
        formats.into_iter().flat_map(|it| [(it, DrawPath::Compute), (it, DrawPath::Tiled)])
    {
        let mut host = Host::new(format);
        let mut renderer = Renderer::new(&host.gpu(), &effect, settings(|it| it.draw = path)).unwrap();
        let (view, depths) = view_of(&host, reversed);
        for _ in 0..8 {
            renderer.advance(0.05);
            draw(&mut host, &mut renderer, depths, &[view]).unwrap();
        }
        let (difference, reports) = (expected.difference(&host.picture()), renderer.reports());
        assert!(difference < 0.02, "{format:?} with {path} differs by {difference}");
        assert_eq!(reports.len(), 8 - FRAMES_IN_FLIGHT);
        assert!(reports.iter().all(|it| it.steps == 3 && it.gpu.is_some()));
        assert!(reports.iter().all(|it| if path == DrawPath::Tiled { it.tiled > 0 } else { it.splatted > 0 }));
    }
}

#[test]
fn every_feature_records_from_two_views_a_frame_while_the_effect_changes() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/every-key/effect.toml");
    let (mut effect, mut host) = (Effect::load(path).unwrap(), Host::new(Format::D32_SFLOAT));
    let mut renderer = Renderer::new(&host.gpu(), &effect, settings(|_| ())).unwrap();
    let (view, depths) = view_of(&host, false);
    for particles in [300, 300, 900, 100, 100, 100] {
        effect.set_population(particles).unwrap();
        renderer.set_effect(&effect).unwrap();
        renderer.advance(0.1);
        draw(&mut host, &mut renderer, depths, &[view, view]).unwrap();
    }
    assert_ne!(host.picture().total(), Vec3::ZERO);
    let reports = renderer.reports();
    assert!(reports.len() == 8 && reports[7].alive() > 0 && reports[7].steps == 0);
}

#[test]
fn what_a_host_cannot_have_is_refused_and_harms_nothing() {
    let square =
        format!("{CAMERA}[[emitter]]\nburst = 1\nsize = 2\nsprite.shape = 'square'\nblend = 'opaque'\nsoft = 1\n");
    let mut host = Host::new(Format::D32_SFLOAT);
    let mut renderer = Renderer::new(&host.gpu(), &effect(&square), settings(|_| ())).unwrap();
    let (mut view, depths) = view_of(&host, false);
    view.depth = None;
    let (mut flat, mut empty) = (view, view);
    (flat.projection, empty.size) = ([[0.0; 4]; 4], [0, SIDE]);

    let mut refusals = vec![renderer.simulate(1.0), renderer.render().map(drop), renderer.particles().map(drop)];
    refusals.extend([renderer.draw(), renderer.set_settings(settings(|it| it.draw = DrawPath::Geometry))]);
    refusals.extend([flat, empty].map(|view| draw(&mut host, &mut renderer, depths, &[view])));
    refusals.push(draw(&mut host, &mut Rig::new(&square), depths, &[view]));
    renderer.set_effect(&effect(&format!("{square}[[collider]]\nkind = 'depth'"))).unwrap();
    refusals.push(draw(&mut host, &mut renderer, depths, &[view]));
    assert_eq!(Vec::from_iter(refusals.into_iter().map(|it| it.unwrap_err().kind())), [ErrorKind::Input; 9]);

    renderer.set_effect(&effect(&square)).unwrap();
    draw(&mut host, &mut renderer, depths, &[view]).unwrap();
    assert_eq!((host.picture().extent(0), renderer.time()), ([20, 20], 0.0));
}

#[test]
fn a_host_draws_instances_from_two_views_and_gets_their_events() {
    let text = "[[emitter]]\nname = 'a'\nburst = 1\nlifetime = 0.11\nsprite.shape = 'square'\nsize = 1";
    let mut host = Host::new(Format::D32_SFLOAT);
    let mut renderer = Renderer::empty(&host.gpu(), settings(|_| ())).unwrap();
    let squares = renderer.world_mut().load(&effect(text), 2).unwrap();
    renderer.world_mut().listen(squares, "a", EventKind::Died, 2).unwrap();
    let early = renderer.world_mut().spawn(squares, Instance::at([3.0, -3.0, 0.0])).unwrap();
    let (view, depths) = view_of(&host, false);
    let mut lower = view;
    lower.view = Mat4::from_translation(Vec3::new(0.0, -2.0, -5.0)).to_cols_array_2d();
    lower.view_handle = Some(renderer.add_view());

    let mut events = Vec::new();
    for frame in 0..14 {
        if frame == 12 {
            renderer.world_mut().spawn(squares, Instance::at([2.0, 1.0, 0.0])).unwrap();
        }
        renderer.step();
        draw(&mut host, &mut renderer, depths, &[view, lower]).unwrap();
        events.extend(renderer.world_mut().events());
    }
    let picture = host.picture();
    let [Event::Died(death), Event::Finished(finished)] = &events[..] else { panic!("{events:?}") };
    assert_eq!((death.instance, *finished, death.position), (early, early, [3.0, -3.0, 0.0]));
    near(death.time as f32, 0.11, 1e-4);
    // A metre is ten pixels. Each view has the late square, and neither has the early one.
    for (x, y, expected) in [(70, 40, Vec3::ONE), (70, 60, Vec3::ONE), (80, 80, Vec3::ZERO)] {
        near3(picture.at(x, y), expected, 0.02);
    }
}
