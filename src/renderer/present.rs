//! Drawing to a window.

use std::sync::Arc;

use glam::UVec2;

use super::{Picture, Renderer};
use crate::{Error, Overlay, Result, WindowTarget, gpu::Acquired, scene::check_size, sync::Use};

impl Renderer {
    /// Draws a frame with `overlay` on top, and shows it.
    ///
    /// Returns `false` if the window is minimised or its swapchain must be rebuilt first. The frame is then skipped
    /// before anything has changed, and its steps stay due.
    pub fn present(&mut self, window: &mut WindowTarget, overlay: &Overlay) -> Result<bool> {
        if !Arc::ptr_eq(&self.device, &window.gpu().0) {
            return Err(Error::input("a renderer can present only to the window whose `gpu` it was made from"));
        }
        if self.settings.transparent {
            return Err(Error::input("a window cannot show a transparent background; turn `transparent` off"));
        }
        overlay.check(&self.device)?;
        self.guarded(|this| {
            this.catch_up(this.steps_per_frame(), window.size().max(UVec2::ONE))?;
            this.wait_for_room()?;
            let Some(acquired) = window.acquire()? else { return Ok(false) };
            match this.submit_to(&acquired, overlay) {
                Ok(()) => window.present(acquired).map(|()| true),
                Err(error) => {
                    window.abandon(acquired);
                    Err(error)
                }
            }
        })
    }

    fn submit_to(&mut self, acquired: &Acquired, overlay: &Overlay) -> Result<()> {
        let mut frame = self.begin_frame()?;
        let draft = self.record_picture(&mut frame, &acquired.image)?;
        self.painter.record(&mut frame, &self.device, overlay, &acquired.image)?;
        frame.hand_over("present", [(acquired.image.clone(), Use::Present)]);
        self.submit(frame, Some(&acquired.handoff), Some(draft))
    }

    /// The frame that [`present`](Self::present) would show.
    pub fn screenshot(&mut self, window: &WindowTarget, overlay: &Overlay) -> Result<Picture> {
        check_size(&self.device, window.size())?;
        overlay.check(&self.device)?;
        self.guarded(|this| {
            let (mut frame, draft, output) = this.record_offscreen(window.size())?;
            this.painter.record(&mut frame, &this.device, overlay, &output)?;
            this.read_picture(frame, draft, &output)
        })
    }
}
