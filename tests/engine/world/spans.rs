//! When each emitter is said to be active, against when it is.

use crate::rig::*;

const NEVER: f64 = f64::INFINITY;

fn spans(text: &str) -> Vec<[f64; 3]> {
    effect(text).spans().iter().map(|span| [span.first_birth, span.last_birth, span.end]).collect()
}

#[test]
fn spans_follow_delays_prewarms_parents_and_instances() {
    assert_eq!(spans("[[emitter]]\nprewarm = 2\nlifetime = 1"), [[-2.0, NEVER, NEVER]]);
    assert_eq!(spans("[[emitter]]\nburst = 1\ndelay = 1"), [[1.0, 1.0, NEVER]]);
    let parent = "[[emitter]]\nname = 'a'\nburst = 1\nlifetime = [1, 2]\ntrail = { duration = 4, outlive = true }\n";
    let child = |keys: &str| spans(&format!("{parent}[[emitter]]\nlifetime = 0.5\nparent.emitter = 'a'\n{keys}"));
    assert_eq!(child(""), [[0.0, 0.0, 6.0], [1.0, 2.0, 2.5]]);
    assert_eq!(child("parent.on = 'path'\ndelay = 0.25\nduration = 1")[1], [0.25, 1.25, 1.75]);
    let strewn = |keys: &str| spans(&format!("{parent}[[instances]]\nname = 'b'\nemitters = ['a']\n{keys}"))[0][2];
    assert_eq!(["count = 2", "rate = 1", "on_click = true"].map(strewn), [6.0, NEVER, NEVER]);
}

#[test]
fn particles_live_within_their_span_and_nearly_fill_it() {
    let mut rig = Rig::new(
        "[[emitter]]\nname = 'a'\nrate = 900\nprewarm = 0.1\ndelay = 0.3\nduration = 0.2\nlifetime = [0.1, 0.2]\n\
         [[emitter]]\nname = 'b'\nparent.emitter = 'a'\nlifetime = 0.1",
    );
    let moments: Vec<_> = (0..18).map(|_| (rig.after(0.05), rig.time())).collect();
    for span in rig.effect().spans() {
        let alive = moments.iter().filter(|(all, _)| !of(all, &span.name).is_empty()).map(|&(_, time)| time);
        let (first, last) = (alive.clone().next().unwrap(), alive.clone().next_back().unwrap());
        assert!((-1e-6..0.06).contains(&(first - span.first_birth)), "{first} in {span:?}");
        assert!((-1e-6..0.06).contains(&(span.end - last)), "{last} in {span:?}");
    }
}
