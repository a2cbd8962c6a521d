//! Some drivers, such as SwiftShader, present to X11 through XCB alone, while winit hands out Xlib handles.

use std::{ffi::c_void, num::NonZeroU32, ptr::NonNull};

use ash::khr;
use raw_window_handle::{RawDisplayHandle, RawWindowHandle, XcbDisplayHandle, XcbWindowHandle};

use crate::vulkan::device::{has_extension, loader};

type Handles = (RawDisplayHandle, RawWindowHandle);

/// The same window as XCB knows it, if it is an Xlib one and no driver takes those.
pub fn instead_of(handles: Handles) -> Option<Handles> {
    let (RawDisplayHandle::Xlib(display), RawWindowHandle::Xlib(window)) = handles else { return None };
    // SAFETY: a query with no preconditions.
    let available = unsafe { loader().ok()?.enumerate_instance_extension_properties(None) }.ok()?;
    if has_extension(&available, khr::xlib_surface::NAME) {
        return None;
    }
    // SAFETY: this is the system's library and the function's declared type. The display is open, and it owns the
    // connection, which therefore outlives the library.
    let connection = unsafe {
        let library = libloading::Library::new("libX11-xcb.so.1").ok()?;
        let get = library.get::<unsafe extern "C" fn(NonNull<c_void>) -> *mut c_void>(b"XGetXCBConnection").ok()?;
        NonNull::new(get(display.display?))?
    };
    let id = NonZeroU32::new(window.window.try_into().ok()?)?;
    Some((XcbDisplayHandle::new(Some(connection), display.screen).into(), XcbWindowHandle::new(id).into()))
}
