//! The colour and depth images that a frame draws to. The first stage to use each one clears it.

use std::sync::Arc;

use glam::Vec4;

use crate::gpu::{Attachments, ColorLoad, DepthLoad, Image};

pub struct Canvas {
    pub color: Option<Arc<Image>>,
    pub depth: Option<Arc<Image>>,
    /// Until it has been cleared.
    pub clear_color: Option<Vec4>,
    pub clear_depth: bool,
    pub nearer_is_greater: bool,
}

impl Canvas {
    /// For draws that hide what is behind them.
    pub fn solid(&mut self) -> Attachments {
        Attachments { color: self.color(), ..self.depth_only() }
    }

    pub fn depth_only(&mut self) -> Attachments {
        let load = if std::mem::take(&mut self.clear_depth) { DepthLoad::Clear } else { DepthLoad::Keep };
        Attachments {
            color: None,
            depth: self.depth.clone().map(|image| (image, load)),
            nearer_is_greater: self.nearer_is_greater,
        }
    }

    /// For draws that test depth and may sample it.
    pub fn translucent(&mut self) -> Attachments {
        let depth = self.depth.clone().map(|image| (image, DepthLoad::ReadOnly));
        Attachments { color: self.color(), depth, nearer_is_greater: self.nearer_is_greater }
    }

    fn color(&mut self) -> Option<(Arc<Image>, ColorLoad)> {
        let load = self.clear_color.take().map_or(ColorLoad::Keep, ColorLoad::Clear);
        self.color.clone().map(|image| (image, load))
    }
}
