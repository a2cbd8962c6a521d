//! Drops a file on a window as a file manager does, by the XDND protocol of X11.

use std::path::Path;

use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    ClientMessageEvent, ConnectionExt, EventMask, PropMode, SELECTION_NOTIFY_EVENT, SelectionNotifyEvent, WindowClass,
};
use x11rb::wrapper::ConnectionExt as _;
use x11rb::{CURRENT_TIME, NONE};

const VERSION: u32 = 5;

pub fn drop_file(display: &str, window: u32, file: &Path) {
    let (x11, screen) = x11rb::connect(Some(display)).unwrap();
    let atom = |name: &str| x11.intern_atom(false, name.as_bytes()).unwrap().reply().unwrap().atom;
    let (source, root) = (x11.generate_id().unwrap(), x11.setup().roots[screen].root);
    x11.create_window(0, source, root, 0, 0, 1, 1, 0, WindowClass::INPUT_ONLY, 0, &Default::default()).unwrap();
    x11.set_selection_owner(source, atom("XdndSelection"), CURRENT_TIME).unwrap();
    let tell = |message: &str, [a, b, c, d]: [u32; 4]| {
        let message = ClientMessageEvent::new(32, window, atom(message), [source, a, b, c, d]);
        x11.send_event(false, window, EventMask::NO_EVENT, message).unwrap();
        x11.flush().unwrap();
    };
    tell("XdndEnter", [VERSION << 24, atom("text/uri-list"), NONE, NONE]);
    tell("XdndPosition", [0, 0, CURRENT_TIME, atom("XdndActionCopy")]);
    loop {
        match x11.wait_for_event().unwrap() {
            // The window asks what is being dragged.
            Event::SelectionRequest(request) => {
                let uri = format!("file://{}\r\n", file.display());
                let (requestor, property, target) = (request.requestor, request.property, request.target);
                x11.change_property8(PropMode::REPLACE, requestor, property, target, uri.as_bytes()).unwrap();
                let (response_type, time, selection) = (SELECTION_NOTIFY_EVENT, request.time, request.selection);
                let answer =
                    SelectionNotifyEvent { response_type, sequence: 0, time, requestor, selection, target, property };
                x11.send_event(false, requestor, EventMask::NO_EVENT, answer).unwrap();
                tell("XdndDrop", [0, CURRENT_TIME, 0, 0]);
            }
            Event::ClientMessage(message) if message.type_ == atom("XdndFinished") => return,
            _ => {}
        }
    }
}
