//! Emitters that run and are not seen.

use lutin::{ErrorKind, Scenery, View, World};

use crate::rig::*;

const PARENT: &str = "[[emitter]]\nname = 'Parent'\nrate = 60\nlifetime = 0.2\nsize = 1\ncolor = '#ff8040'\n\
    velocity = { spread = 180, speed = 9 }\n";
/// The children live inside the picture, the wall takes any light or shadow, and the ball shows distortion.
const REST: &str = "\n[[emitter]]\nname = 'child'\nparent = { emitter = 'Parent', inherit_color = true }\nsize = 0.3\n\
    [[solid]]\nkind = 'box'\ncenter = [0, 0, -3]\nsize = [9, 9, 0.1]\n\
    [[solid]]\nkind = 'sphere'\ncenter = [0, 0, -3]\nradius = 1";

#[test]
fn a_hidden_emitter_leaves_no_trace_and_its_children_are_as_they_were() {
    let gpu = gpu();
    for keys in [
        "trail = { outlive = true }\nmarker = true\nlight = { power = 9 }",
        "blend = 'opaque'\nshadows = true\nfacing = 'velocity'",
        "sprite.mesh = 'builtin:rock'",
        "ribbon = { width = 0.5 }",
        "distortion = 0.2",
        "modifier = [{ kind = 'formula', at = 'draw', code = 'color = vec4(color.a * size, 0.5, 0, 1); size = 2.0;' }]",
    ] {
        let effect = effect(&format!("{FLAT_CAMERA}{PARENT}{keys}{REST}"));
        let mut view = View::new(&gpu, settings(|_| ()).for_view()).unwrap();
        view.set_camera(effect.camera());
        let mut world = World::new(&gpu, settings(|_| ()).for_world()).unwrap();
        world.set_scenery(Scenery::of(&effect)).unwrap();
        // At time zero there are no particles. The scenery has shadows of its own if any emitter could cast one.
        let mut unmarked = effect.clone();
        unmarked.set("emitter.0.marker", false).unwrap();
        let handle = world.play(&unmarked).unwrap();
        let empty = view.render(&mut world).unwrap();
        assert!(view.particles(&mut world).unwrap().is_empty());
        world.reload(handle, &effect).unwrap();
        let mut run = |while_running: &[&str], at_the_end: &[&str]| {
            world.set_hidden(handle, while_running).unwrap();
            world.restart().unwrap();
            world.simulate(0.4).unwrap();
            world.set_hidden(handle, at_the_end).unwrap();
            (view.particles(&mut world).unwrap(), view.render(&mut world).unwrap())
        };
        let (shown, hidden) = (run(&[], &[]), run(&["parent"], &["parent"]));
        let children = |all| by_id(of(all, "child").into_iter().cloned().collect());
        assert!(!children(&shown.0).is_empty() && children(&hidden.0) == children(&shown.0), "{keys}");
        assert!(hidden.1 != shown.1 && hidden.1 != empty, "{keys}");
        assert!(run(&["parent"], &[]) == shown, "{keys}");
        assert!(run(&[], &["parent", "child"]).1 == empty, "{keys}");
        let error = world.set_hidden(handle, &["uncle"]).unwrap_err();
        assert!(error.kind() == ErrorKind::Input && error.to_string().contains("there are Parent, child"), "{error}");
    }
    gpu.validation().check().unwrap();
}
