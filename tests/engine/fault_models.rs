//! Frames that act out a missing barrier show what the race would, and stay clean under validation.

use lutin::{DrawPath, Effect, Lab, Picture, Renderer, Settings};

use crate::rig::*;

/// One square, which moves a metre to the right in each step.
const RUNNER: &str = "[[emitter]]\nname = 'a'\nburst = 1\nsize = 1\nsprite.shape = 'square'\nposition = [-4, 0, 0]\n\
    velocity = { direction = [1, 0, 0], speed = 60 }";

fn pulled() -> Settings {
    settings(|it| it.draw = DrawPath::Pulled)
}

fn stepped(renderer: &mut Renderer) -> Picture {
    renderer.step();
    renderer.render().unwrap()
}

/// The pictures of five steps, and the model's explanation.
fn without(id: Option<&str>) -> (Vec<Picture>, String) {
    let effect = effect(&format!("{FLAT_CAMERA}{RUNNER}"));
    let mut rig = Rig::with(&effect, pulled());
    let model = id.map(|id| Lab::new(&rig.gpu, &effect, pulled()).unwrap().model(id).unwrap());
    let explanation = model.as_ref().map_or("", |model| model.explanation()).to_owned();
    rig.set_fault_model(model);
    ((0..5).map(|_| stepped(&mut rig)).collect(), explanation)
}

#[test]
fn a_stale_reader_sees_what_was_there_before() {
    let (right, _) = without(None);
    assert!(right.windows(2).all(|pair| pair[0] != pair[1]));
    // The sprites and the colour image still hold the last frame's.
    for id in ["blended:reads:a.sprites", "tonemap:reads:hdr"] {
        let (wrong, explanation) = without(Some(id));
        assert!(wrong[4] == right[3], "{id}: {explanation}");
    }
    let (wrong, explanation) = without(Some("cull:reads:a.state"));
    assert!(wrong[4] != right[4] && explanation.contains("cull reads a.state as it was before"), "{explanation}");
}

#[test]
fn a_lost_write_leaves_the_older_picture() {
    let ((right, _), (wrong, explanation)) = (without(None), without(Some("tonemap:writes:picture")));
    assert!(wrong.iter().all(|picture| *picture == right[0]) && explanation.contains("lost"), "{explanation}");
}

#[test]
fn a_fault_with_nothing_to_show_says_why() {
    let (right, _) = without(None);
    for (id, words) in [
        ("update:writes:a.state", "order the same work"),
        ("cull:reads:a.counters", "counts or indices"),
        ("host:reads:readback", "Only the CPU"),
        ("host:waits:frame", "still running"),
        ("display:waits:graphics", "torn"),
    ] {
        let (pictures, explanation) = without(Some(id));
        assert!(pictures == right && explanation.contains(words), "{id}: {explanation}");
    }
}

#[test]
fn every_model_of_a_scene_runs_cleanly_and_can_be_stopped() {
    let mut effect = Effect::built_in("fire").unwrap();
    effect.set_population(500).unwrap();
    let settings = settings(|it| it.size = [48, 32]);
    let mut rig = Rig::with(&effect, settings);
    let lab = Lab::new(&rig.gpu, &effect, settings).unwrap();
    let models = lab.barriers().into_iter().map(|barrier| lab.model(&barrier.id).unwrap());
    let models: Vec<_> = models.filter(|model| model.has_races()).collect();
    assert!(models.len() > 15, "{}", models.len());
    rig.simulate(1.0).unwrap();
    for model in models {
        rig.set_fault_model(Some(model));
        for _ in 0..3 {
            rig.step();
            rig.draw().unwrap();
        }
        assert!(rig.report().plan.models_a_fault());
    }

    rig.set_fault_model(None);
    rig.restart().unwrap();
    let mut fresh = Renderer::new(&rig.gpu, &effect, settings).unwrap();
    assert!((0..3).all(|_| stepped(&mut rig) == stepped(&mut fresh)));
}
