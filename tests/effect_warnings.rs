//! What an effect file is warned of, and what mends it. It needs no GPU.

use std::fs;

use lutin::Effect;

#[test]
fn keys_that_do_nothing_get_a_warning_until_they_are_mended() {
    let child = "[[emitter]]\nparent = { emitter = 'emitter1', on = 'death' }";
    for (text, warning, remedy) in [
        ("every = 1", "3: emitter.0.every: there is no burst", "burst = 1"),
        ("rate = 100\nlifetime = 2\ncapacity = 50", "5: emitter.0.capacity: about 200 would be", "duration = 0.5"),
        ("modifier = [{ kind = 'alpha_over_life', curve = [1, 0] }]", "2: emitter.0.lifetime", "lifetime = 1"),
        ("velocity.spread = 9", "3: emitter.0.velocity.speed", "velocity.speed = 1"),
        ("rate_curve = [1, 0]", "3: emitter.0.rate_curve: it has no time", "duration = 2"),
        ("world_forces = true", "3: emitter.0.world_forces: forces are", "space = 'local'"),
        ("facing = 'pixels'", "2: emitter.0.size: missing", "size = 0.5"),
        (
            "sprite.random_start = true\nsprite.texture = 'builtin:smoke'",
            "3: emitter.0.sprite: `random_start`",
            "sprite.fps = 9",
        ),
        ("sprite.fps = 9", "3: emitter.0.sprite.fps: there is no flipbook", "sprite.texture = 'builtin:smoke'"),
        ("stretch = 1", "3: emitter.0.stretch: nothing is stretched", "facing = 'velocity'"),
        ("burst = 1\nduration = 2", "4: emitter.0.duration: a single burst", "every = 1"),
        ("alpha = 0.5\nsprite.mesh = 'builtin:rock'", "3: emitter.0.alpha: opaque", "trail = {}"),
        (
            "modifier = [{ kind = 'spin', rate = 9 }]",
            "3: emitter.0.modifier: a round particle",
            "sprite.shape = 'square'",
        ),
        ("forward_scattering = 2", "3: emitter.0.forward_scattering: the particles take no light", "lit = true"),
        (
            "sprite = { texture = 'builtin:smoke', normal_map = 'builtin:smoke-normals' }",
            "3: emitter.0.sprite.normal_map: the particles take no light",
            "shadows = true",
        ),
        ("shadow_strength = 2", "3: emitter.0.shadow_strength: it casts none", "shadows = true"),
        ("trail.tile = 1", "3: emitter.0.trail.tile: there is no texture", "trail.texture = 'builtin:glow'"),
        ("sprite.mesh = 'builtin:knot'\nrate = 1000", "3: emitter.0.sprite.mesh: a frame may have", "lifetime = 1"),
        (child, "4: emitter.1.parent: the parent's particles never die", "lifetime = 1"),
        (
            &child.replace("death", "impact"),
            "4: emitter.1.parent: the parent's particles hit",
            "[[collider]]\nkind = 'box'",
        ),
        (
            "[[emitter.look]]\nname = 'a'\nsize = 1\n[emitter.size]\nwidth = 1\nheight = 1",
            "6: emitter.0.size: every",
            "[[emitter.look]]\nname = 'b'",
        ),
        (
            "[[emitter.look]]\nname = 'a'\nsprite = {}\n[emitter.sprite]",
            "6: emitter.0.sprite: every",
            "[[emitter.look]]\nname = 'b'",
        ),
    ] {
        let warnings = |text: &str| Effect::parse(&format!("format = 1\n[[emitter]]\n{text}")).unwrap().warnings();
        let found = warnings(text);
        assert!(found.len() == 1 && found[0].to_string().starts_with(&format!("effect:{warning}")), "{found:?}");
        assert_eq!(warnings(&format!("{remedy}\n{text}")), []);
    }
}

#[test]
fn dropped_instances_and_work_that_would_stall_a_gpu_get_a_warning_until_there_is_less() {
    let knots = "[[emitter]]\nsprite.mesh = 'builtin:knot'\npopulation";
    let group = "[[instances]]\nname = 'g'\nemitters = ['emitter1']";
    for (text, [many, few], warning) in [
        (
            format!("[[emitter]]\nburst = 5\nlifetime = 1\n{group}\ncapacity = 10\nrate = N"),
            [100, 10],
            "instances.0.capacity: about 100 would run",
        ),
        (format!("{knots} = 100\n{group}\ncount = N"), [10_000, 10], "emitter.0.sprite.mesh: a frame may have"),
        // No one of these has too many alone.
        (format!("{knots} = N\n").repeat(4), [5000, 1000], "sprite.mesh: a frame may have"),
        ("[[emitter]]\nsprite.shape = 'sphere'\npopulation = N".into(), [9_000_000, 9000], "sprite.shape: a frame may"),
        ("[[emitter]]\ntrail = {}\npopulation = N".into(), [2_000_000, 2000], "emitter.0.trail: a frame may have"),
        ("[[emitter]]\nsize = 10\npopulation = N".into(), [1_000_000, 1000], "emitter.0.size: a frame of 1920x1080"),
        (
            "[[emitter]]\nsize = 0.01\nmodifier = [{ kind = 'soft_collision' }]\npopulation = N".into(),
            [9_000_000, 900_000],
            "emitter.0: a step may be",
        ),
    ] {
        let with =
            |count: u32| Effect::parse(&format!("format = 1\n{}", text.replace('N', &count.to_string()))).unwrap();
        let found = with(many).warnings();
        assert!(found.len() == 1 && found[0].to_string().contains(warning), "{found:?}");
        assert_eq!(with(few).warnings(), []);
    }
    let dropping = format!("format = 1\n[[emitter]]\nburst = 5\nlifetime = 1\n{group}\ncapacity = 10\nrate = 100");
    assert_eq!(Effect::parse(&dropping).unwrap().population(), 50);
}

#[test]
fn shadows_of_a_size_in_pixels_get_a_warning() {
    for (facing, expected) in [("pixels", 1), ("overlay", 1), ("camera", 0), ("velocity", 0)] {
        let text = format!("format = 1\n[[emitter]]\nshadows = true\nsize = 9\nfacing = '{facing}'");
        let found = Effect::parse(&text).unwrap().warnings();
        assert_eq!(found.len(), expected, "{facing}: {found:?}");
        assert!(found.iter().all(|it| it.to_string().starts_with("effect:3: emitter.0.shadows: a size in pixels")));
    }
}

#[test]
fn what_a_step_cannot_follow_gets_a_warning_until_steps_are_shorter() {
    for (text, warning) in [
        ("population = 1\nlifetime = 0.001", "4: emitter.0.lifetime: at 2 steps a second"),
        ("path = { points = [[0, 0, 0], [1, 0, 0]], period = 0.1 }", "3: emitter.0.path.period: at 2 steps a second"),
    ] {
        let effect = Effect::parse(&format!("format = 1\n[[emitter]]\n{text}")).unwrap();
        let found = effect.warnings_at(2.0);
        assert!(found.len() == 1 && found[0].to_string().starts_with(&format!("effect:{warning}")), "{found:?}");
        assert_eq!(effect.warnings(), []);
    }
}

#[test]
fn a_solid_texture_and_what_a_mesh_leaves_out_get_a_warning() {
    let folder = tempfile::tempdir().unwrap();
    image::RgbImage::new(2, 2).save(folder.path().join("solid.png")).unwrap();
    fs::write(folder.path().join("wire.obj"), "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\nl 1 2").unwrap();
    let warnings = |keys: &str| {
        let path = folder.path().join("effect.toml");
        fs::write(&path, format!("format = 1\n[[emitter]]\n{keys}")).unwrap();
        Effect::load(path).unwrap().warnings().iter().map(ToString::to_string).collect::<String>()
    };
    assert!(warnings("sprite.texture = 'solid.png'").contains(":3: emitter.0.sprite.texture: the texture has no"));
    for remedy in ["blend = 'additive'", "sprite.alpha_from_brightness = true"] {
        assert_eq!(warnings(&format!("sprite.texture = 'solid.png'\n{remedy}")), "");
    }
    assert!(warnings("shape = { kind = 'mesh', file = 'wire.obj' }").contains("wire.obj: its lines are left out"));
}
