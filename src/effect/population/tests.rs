use crate::effect::{Effect, Emitter};

fn effect(emitters: &str) -> Effect {
    Effect::parse(&format!("format = 1\nemitter = [{emitters}]")).unwrap()
}

fn capacities(effect: &Effect) -> Vec<u32> {
    effect.spec().emitters.iter().map(Emitter::capacity).collect()
}

#[test]
fn each_source_of_births_has_its_population_capacity_and_settling_time() {
    for (emitter, population, capacity, seconds) in [
        ("{ population = 50 }", 50, 50, 0.0),
        ("{ population = 0 }", 0, 1, 0.0),
        ("{ population = 50, lifetime = [0, 5], prewarm = 1 }", 50, 50, 4.0),
        ("{ burst = 50, lifetime = [1, 2], delay = 3 }", 50, 50, 3.0),
        ("{ burst = 50, every = 2, lifetime = 1 }", 50, 50, 1.0),
        ("{ burst = 50, every = 1, lifetime = 3 }", 150, 200, 3.0),
        ("{ rate = 100, lifetime = 2 }", 200, 207, 2.0),
        // 15,667 with a step's worth, then 2% and five standard deviations.
        ("{ rate = 10_000, lifetime = [1, 2] }", 15_000, 16_606, 2.0),
        ("{ rate = 10_000, lifetime = [1, 2], capacity = 99 }", 99, 99, 2.0),
        ("{ rate = 100, duration = 3 }", 300, 300, 3.0),
        ("{ rate = 100, duration = 4, rate_curve = [0, 2, 0] }", 400, 400, 4.0),
        ("{ rate_per_metre = 3, lifetime = 2 }", 0, 62, 0.0),
        (
            "{ rate_per_metre = 3, lifetime = 2, path = { points = [[0, 0, 0], [5, 0, 0]], period = 2, smooth = false } }",
            30,
            31,
            2.0,
        ),
        ("{}", 6000, 6000, 60.0),
        ("{ rate = 10, capacity = 70 }", 70, 70, 7.0),
        ("{ capacity = 70 }", 0, 70, 0.0),
    ] {
        let effect = effect(emitter);
        let found = (effect.population(), capacities(&effect)[0], effect.settle_time());
        assert_eq!(found, (population, capacity, seconds), "{emitter}");
    }
}

#[test]
fn sub_emitters_follow_their_parents_events() {
    for (parent, on, children, capacity) in [
        ("rate = 100, lifetime = 2", "death", 1000, 1605),
        ("rate = 100, lifetime = 2", "impact", 4000, 5385),
        ("rate = 100, lifetime = 2, collision.die_after = 1", "impact", 1000, 1605),
        ("burst = 200, lifetime = 2", "death", 2000, 2000),
        ("population = 200, lifetime = 2", "death", 1000, 4004),
        ("population = 200", "death", 0, 1),
        ("population = 200", "path", 60_000, 71_383),
    ] {
        let child = format!("lifetime = 1, parent = {{ emitter = 'a', on = '{on}', count = 10 }}");
        let effect = effect(&format!("{{ {child} }}, {{ name = 'a', {parent} }}"));
        assert_eq!((effect.population() - 200, capacities(&effect)[0]), (children, capacity), "{parent}: {on}");
    }
}

#[test]
fn scaling_is_exact_and_keeps_small_emitters() {
    let mut effect = effect("{ population = 1000, capacity = 5000 }, { burst = 1 }, { population = 333 }");
    for (particles, expected) in [(3, [1, 1, 1]), (100, [74, 1, 25]), (1 << 20, [786_039, 786, 261_751])] {
        effect.set_population(particles).unwrap();
        assert_eq!((effect.population(), capacities(&effect)), (particles, expected.to_vec()));
    }
}

#[test]
fn scaling_neither_sticks_nor_drifts() {
    let mut effect = effect(
        "{ name = 'a', rate = 3, lifetime = [1, 2] }, { burst = 7, every = 1, lifetime = 2 }, \
             { lifetime = 1, parent = { emitter = 'a', count = 50 }, capacity = 1000 }",
    );
    effect.set_population(5000).unwrap();
    let first = effect.source().to_owned();
    for particles in [0, 1, 2, 40, 1 << 22, 0, 5000] {
        effect.set("post.exposure", 1).and_then(|()| effect.set_population(particles)).unwrap();
        assert_eq!(effect.population(), particles);
    }
    assert_eq!(effect.source().replace("\npost.exposure = 1", ""), first);
}

#[test]
fn scaling_starts_an_empty_effect_and_never_empties_a_coarse_one() {
    let coarse = "{ name = 'a', burst = 2, lifetime = 1 }, { parent = { emitter = 'a', count = 99 } }";
    for (emitters, expected) in [("{ population = 0 }", 10), ("{ rate = 0, lifetime = 2 }", 10), (coarse, 100)] {
        let mut effect = effect(emitters);
        effect.set_population(10).unwrap();
        assert_eq!(effect.population(), expected, "{emitters}");
    }
}

#[test]
fn scaling_too_far_changes_nothing() {
    let mut effect = effect("{ population = 5 }");
    let error = effect.set_population(1 << 40).unwrap_err();
    assert_eq!(error.to_string(), "effect: 1099511627776 particles are too many; ask for fewer");
    assert_eq!(effect.population(), 5);
}
