//! The editor's text reaches other programs through the clipboard of X11.

use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{AtomEnum, ConnectionExt, WindowClass};
use x11rb::{CURRENT_TIME, NONE};

use crate::session::Session;

/// `None` while no program offers any text.
fn paste(display: &str) -> Option<Vec<u8>> {
    let (x11, screen) = x11rb::connect(Some(display)).unwrap();
    let atom = |name: &str| x11.intern_atom(false, name.as_bytes()).unwrap().reply().unwrap().atom;
    let (window, root, property) = (x11.generate_id().unwrap(), x11.setup().roots[screen].root, atom("PASTED"));
    x11.create_window(0, window, root, 0, 0, 1, 1, 0, WindowClass::INPUT_ONLY, 0, &Default::default()).unwrap();
    x11.convert_selection(window, atom("CLIPBOARD"), atom("UTF8_STRING"), property, CURRENT_TIME).unwrap();
    x11.flush().unwrap();
    loop {
        if let Event::SelectionNotify(answer) = x11.wait_for_event().unwrap() {
            let read = || x11.get_property(true, window, property, AtomEnum::ANY, 0, 64).unwrap().reply().unwrap();
            return (answer.property != NONE).then(|| read().value);
        }
    }
}

#[test]
fn a_number_that_is_copied_in_the_editor_can_be_pasted_elsewhere() {
    let mut session = Session::open("test.toml --size 640x480", &[]);
    session.settle();
    // The Effect page's tab, and then the population's field, which a click selects.
    for script in ["mousemove 105 56 click 1", "mousemove 575 125"] {
        session.xdotool(script);
        session.settle();
    }
    assert_eq!(paste(&session.display), None);
    session.xdotool("click 1");
    let pasted = session.wait_for("the clipboard to be filled", |session| {
        session.press("ctrl+c");
        paste(&session.display)
    });
    assert_eq!(pasted, b"200");
}
