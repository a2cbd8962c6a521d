//! Adding, moving and removing parts of an effect's text, with `Effect::set_written`.

use lutin::{Effect, ErrorKind, Value};

const START: &str = "format = 1\n";

fn effect(text: &str, newline: &str) -> Effect {
    Effect::parse(&format!("{START}{text}").replace('\n', newline)).unwrap()
}

/// Giving the first text the values of the second yields the second, to the byte.
#[track_caller]
fn assert_becomes(before: &str, after: &str) {
    for newline in ["\n", "\r\n"] {
        let (mut edited, expected) = (effect(before, newline), effect(after, newline));
        edited.set_written(&expected.written()).unwrap();
        assert_eq!(edited.source(), expected.source());
    }
}

#[track_caller]
fn assert_both_ways(short: &str, long: &str) {
    assert_becomes(short, long);
    assert_becomes(long, short);
}

#[test]
fn a_key_comes_and_goes_in_the_style_of_its_table() {
    assert_both_ways("[[Emitter]] # a\nRate = 1_0 # b\n\n# c", "[[Emitter]] # a\nRate = 1_0 # b\nsize = 2\n\n# c");
    assert_both_ways("[[emitter]]\ntrail = {}", "[[emitter]]\ntrail = { points = 4 }");
    assert_both_ways("[[emitter]]\ntrail = { width = 1.0 }", "[[emitter]]\ntrail = { width = 1.0, points = 4 }");
    assert_both_ways("[[emitter]]\ntrail.width = 2", "[[emitter]]\ntrail.width = 2\ntrail.points = 4");
    assert_both_ways("\n[[emitter]]\n", "\n[camera]\nfov = 30\n\n[[emitter]]\n");
    assert_becomes("emitter = [{ trail.width = 2, rate = 1, trail.points = 4 }]", "emitter = [{ rate = 1 }]");
}

#[test]
fn a_table_outlasts_its_last_key() {
    assert_becomes("[[emitter]]\ntrail.points = 4", "[[emitter]]\ntrail = {}");
    assert_becomes("[[emitter]]\n[emitter.trail]\npoints = 4", "[[emitter]]\n[emitter.trail]");
}

#[test]
fn a_section_comes_and_goes_among_its_own_kind() {
    let [a, b, c] = ["a", "b", "c"].map(|name| format!("\n[[emitter]]\nname = \"{name}\"\n"));
    let drag = "\n[[emitter.modifier]]\nkind = \"drag\"\n";
    let post = "\n# Last\n[post]\nexposure = 2\n";
    assert_both_ways(&format!("{a}{b}{post}"), &format!("{a}{drag}{b}{post}"));
    assert_both_ways(&format!("{a}{drag}{post}"), &format!("{a}{drag}{b}{post}"));
    assert_both_ways(&format!("{a}{c}"), &format!("{a}{b}{c}"));
    assert_both_ways(&format!("{b}{c}"), &format!("{a}{b}{c}"));
    assert_becomes(&format!("{a}\n# Inside{drag}{post}{drag}{b}"), &format!("{post}{b}"));
    assert_becomes(&format!("{a}\n# Above{b}{c}"), &format!("{a}\n# Above\n{c}"));
}

#[test]
fn an_entry_of_a_list_comes_and_goes_with_one_comma() {
    let curve = |keys: &str| format!("[[emitter]]\nmodifier = [{{ kind = 'size_over_life', curve = [{keys}] }}]");
    for [short, long] in [
        ["2.0, 3", "1, 2.0, 3"],
        ["1.0, 3", "1.0, 2, 3"],
        ["1.0, 2", "1.0, 2, 3"],
        ["\n  1, # a, b\n  3, # c\n", "\n  1, # a, b\n  2,\n  3, # c\n"],
        ["\n  2, # b\n", "\n  1,\n  2, # b\n"],
        ["\n  1, # a\n", "\n  1, # a\n  2,\n"],
    ] {
        assert_both_ways(&curve(short), &curve(long));
    }
    assert_becomes(&curve("\n  1 # a\n"), &curve("\n  1, # a\n  2\n"));
    assert_becomes(&curve("\n  1, # a\n  2, # b\n"), &curve("\n  [0, 1], # a\n  [0.5, 2], # b\n"));
    assert_both_ways("[[emitter]]\nmodifier = []", "[[emitter]]\nmodifier = [{ kind = \"drag\" }]");
}

#[test]
fn a_value_can_take_another_form() {
    assert_both_ways("[[emitter]]\nsize = 1 # a", "[[emitter]]\nsize = { width = 1, height = [1, 2] } # a");
    assert_becomes("[[emitter]]\n[emitter.size]\nwidth = 1\nheight = 2", "[[emitter]]\nsize = 3");
}

#[test]
fn keys_that_depend_on_each_other_change_together() {
    let pair = |name: &str| format!("[[emitter]]\nname = \"{name}\"\n[[emitter]]\nparent.emitter = \"{name}\"");
    assert_becomes(&pair("a"), &pair("b"));
}

#[test]
fn values_that_are_no_effect_are_refused_and_change_nothing() {
    let mut effect = effect("[[emitter]]", "\n");
    let table = |name: &str, value: Value| {
        let emitters = vec![Value::Table(vec![(name.into(), value)])];
        Value::Table(vec![("format".into(), 1.into()), ("emitter".into(), emitters.into())])
    };
    for (written, expected) in [
        (1.into(), "format: missing"),
        (Value::Table(vec![("format".into(), 1.into())]), "emitter: missing"),
        (table("size", f64::NAN.into()), "emitter.0.size: NaN is not finite"),
        (table("sise", 1.into()), "emitter.0.sise: unknown key"),
        (table("a.b", 1.into()), "emitter.0.a.b: not a name"),
        (table("", 1.into()), "emitter.0.: not a name"),
        (table("modifier", [1].into()), "emitter.0.modifier.0: 1 does not fit"),
    ] {
        let error = effect.set_written(&written).unwrap_err();
        assert!(error.kind() == ErrorKind::Input && error.to_string().contains(expected), "{error}");
        assert_eq!(effect.source(), "format = 1\n[[emitter]]");
    }
}

#[test]
fn a_new_text_keeps_the_name_of_the_effect() {
    let mut effect = Effect::built_in("bubble").unwrap();
    effect.set_source("format = 1\n[[emitter]]\npopulation = 7").unwrap();
    assert!(effect.set_source("format = ").is_err());
    assert_eq!((effect.name(), effect.population()), ("bubble", 7));
}

#[test]
fn tables_that_change_their_order_take_their_comments_and_style_along() {
    let orders = [[1, 0, 2], [0, 2, 1], [2, 0, 1], [2, 1, 0]];
    let sections = [
        "# Above\n# it\n[[emitter.modifier]] # Beside\nkind = 'drag'\n# Inside\nrate = 1_0 # Last",
        "[[emitter.modifier]]\nkind = 'formula'\ncode = '''\nvelocity.x = 1.0; /*\n# */'''",
        "[[emitter.modifier]]\nKind = \"spin\"",
    ];
    let lines = ["  # Above\n  { kind = 'drag', rate = 1_0 }, # a", "  {kind='spin'},", "  { kind = 'anchor' },  # c"];
    let words = ["{ kind = 'drag', rate = 1_0 }", "{kind='spin'}", "{ kind = 'anchor' }"];
    let styles = [
        (sections, "\n\n", "\n", "\n\n# Next\n[post]"),
        (sections, "\n", "", ""),
        (lines, "\n", "modifier = [ # Stays\n", "\n]"),
        (words, ", ", "modifier = [", "] # Stays"),
    ];
    for (entries, between, before, after) in styles {
        let text = |order: [usize; 3]| {
            format!("[[emitter]]\n{before}{}{after}", order.map(|index| entries[index]).join(between))
        };
        orders.into_iter().for_each(|order| assert_both_ways(&text([0, 1, 2]), &text(order)));
    }
    let no_last_comma = |first: &str, last: &str| {
        format!("[[emitter]]\nmodifier = [\n{{ kind = '{first}' }}, # {first}\n{{ kind = '{last}' }} # {last}\n]")
    };
    assert_becomes(&no_last_comma("drag", "spin"), &no_last_comma("spin", "drag"));
}
