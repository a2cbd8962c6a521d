//! A sorted list takes one dispatch while it is short, whatever its room.

use rand::{RngExt, SeedableRng, rngs::SmallRng};

use crate::rig::*;

const ROOMY: &str = "[[emitter]]\nname = 'a'\nrate = 1000\nlifetime = [0.1, 0.5]\ncapacity = 100_000\nsize = 0.01
    shape = { kind = 'box', size = [1, 1, 1] }";

/// The number of nodes that sort, once it has checked the order.
fn sort_nodes(rig: &mut Rig) -> usize {
    assert!(rig.particles().unwrap().is_sorted_by(|a, b| a.position[2] <= b.position[2] + 2e-6));
    rig.report().plan.stages.iter().filter(|node| node.pass == "sort").count()
}

#[test]
fn the_sort_follows_the_births_of_one_lifetime() {
    let mut rig = Rig::new(&format!("{FLAT_CAMERA}{ROOMY}"));
    for (fired, seconds, nodes) in [(0, 1.0, 1), (9000, 0.05, 12), (0, 0.4, 12), (0, 0.1, 1)] {
        rig.fire("a", fired).unwrap();
        rig.simulate(seconds).unwrap();
        assert_eq!(sort_nodes(&mut rig), nodes, "at {}", rig.time());
    }
    // An emitter that is going to need the radix sort has it from the start.
    rig.edit("emitter.0.rate", 9000.0);
    rig.restart().unwrap();
    assert_eq!(sort_nodes(&mut rig), 12);
}

#[test]
fn no_edit_or_burst_leaves_a_long_list_to_the_short_sort() {
    let (mut rig, mut random) = (Rig::new(&format!("{FLAT_CAMERA}{ROOMY}")), SmallRng::seed_from_u64(3));
    let mut short = 0;
    for _ in 0..60 {
        match random.random_range(0..4) {
            0 => rig.fire("a", random.random_range(0..2500)).unwrap(),
            1 => rig.edit("emitter.0.rate", random.random_range(1.0..9000.0)),
            2 => rig.edit("emitter.0.lifetime", random.random_range(0.05..0.6)),
            _ => {}
        }
        rig.simulate(random.random_range(0.0..0.2)).unwrap();
        if sort_nodes(&mut rig) == 1 {
            assert!(rig.report().alive() <= 2048);
            short += 1;
        }
    }
    assert!((5..55).contains(&short), "{short}");
}
