//! Drawing one world from several points of view.

use super::{headless::Picture, state::Renderer};
use crate::{
    effect::Camera,
    error::{Error, Result},
    limits::check_size,
    view::View,
    world::ViewHandle,
};

impl Renderer {
    /// Adds a view, such as a mirror or a second player's. It has intermediate images of its own, so views of
    /// different sizes can take turns with nothing allocated.
    ///
    /// Whichever view is drawn first takes the steps that are due, and the others show the same moment. Give the handle
    /// to [`render_view`](Self::render_view), or in a host to [`HostFrame::view_handle`](crate::HostFrame).
    pub fn add_view(&mut self) -> ViewHandle {
        let handle = ViewHandle::unique();
        self.other_views.insert(handle, View::new(&self.gpu.device, self.view.camera));
        handle
    }

    /// Frees a view's images, once the frames that use them have finished.
    pub fn remove_view(&mut self, view: ViewHandle) -> Result<()> {
        self.other_views.remove(&view).map(drop).ok_or_else(|| Error::stale("view"))
    }

    /// Like [`render`](Self::render), from another camera and at another size.
    pub fn render_view(&mut self, view: ViewHandle, camera: Camera, size: [u32; 2]) -> Result<Picture> {
        check_size(&self.gpu.device, size.into())?;
        self.in_view(Some(view), |this| {
            this.view.camera = camera;
            this.guarded(|this| {
                let mut frame = this.build_offscreen(size.into())?;
                frame.report.is_of_other_view = true;
                this.read_picture(frame)
            })
        })
    }

    /// Runs `work` with another view in place of the renderer's own.
    pub(super) fn in_view<T>(
        &mut self,
        view: Option<ViewHandle>,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let Some(handle) = view else { return work(self) };
        let other = self.other_views.remove(&handle).ok_or_else(|| Error::stale("view"))?;
        let own = std::mem::replace(&mut self.view, other);
        let outcome = work(self);
        self.other_views.insert(handle, std::mem::replace(&mut self.view, own));
        outcome
    }
}
