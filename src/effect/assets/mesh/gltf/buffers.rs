//! The bytes of buffers and buffer views. Each is read or expanded when it is first needed, since many hold only
//! images or animations, and the fallback of a compressed view need not exist.

use std::cell::{Cell, OnceCell, RefCell};
use std::path::{Path, PathBuf};

use base64::Engine;
use base64::engine::general_purpose::STANDARD_PAD_INDIFFERENT as BASE64;
use percent_encoding::percent_decode_str;

use super::json::{Buffer, BufferView, Id, Meshopt, Root};
use super::meshopt;
use crate::effect::assets::mesh::triangles::{MOST_BYTES, damaged};
use crate::effect::assets::{file, storage::Storage};

type Loaded = OnceCell<Result<Vec<u8>, String>>;

pub struct Buffers<'a> {
    root: &'a Root,
    /// The binary chunk of a GLB file.
    embedded: &'a [u8],
    /// It is the first buffer without a URI. Any other such buffer is an empty placeholder.
    embedded_index: Option<usize>,
    storage: &'a Storage,
    folder: &'a Path,
    buffers: Vec<Loaded>,
    expanded_views: Vec<Loaded>,
    bytes_loaded: Cell<u64>,
    files: RefCell<Vec<PathBuf>>,
}

impl<'a> Buffers<'a> {
    pub fn new(root: &'a Root, embedded: &'a [u8], storage: &'a Storage, folder: &'a Path) -> Self {
        Self {
            root,
            embedded,
            embedded_index: root.buffers.iter().position(|buffer| buffer.uri.is_none()),
            storage,
            folder,
            buffers: vec![Loaded::new(); root.buffers.len()],
            expanded_views: vec![Loaded::new(); root.buffer_views.len()],
            bytes_loaded: Cell::new(0),
            files: RefCell::default(),
        }
    }

    /// The files that have been read.
    pub fn into_files(self) -> Vec<PathBuf> {
        self.files.into_inner()
    }

    pub fn view(&self, id: Id<BufferView>) -> Result<&[u8], String> {
        let view = id.find(&self.root.buffer_views, "a buffer view")?;
        let plain = || self.range(view.buffer, view.byte_offset, view.byte_length);
        let Some(packed) = view.extensions.as_ref().and_then(|extensions| extensions.meshopt.as_ref()) else {
            return plain();
        };
        match self.expanded_views[id.0].get_or_init(|| self.expand(packed)) {
            Ok(bytes) => Ok(bytes),
            // The view's own buffer is a fallback with the same bytes, if it has any.
            Err(problem) => plain().map_err(|_| problem.clone()),
        }
    }

    fn expand(&self, view: &Meshopt) -> Result<Vec<u8>, String> {
        let packed = self.range(view.buffer, view.byte_offset, view.byte_length)?;
        self.count_bytes(meshopt::expanded_length(view, packed)?)?;
        meshopt::expand(view, packed)
    }

    fn range(&self, buffer: Id<Buffer>, offset: Option<usize>, length: usize) -> Result<&[u8], String> {
        let range = self.buffer(buffer)?.get(offset.unwrap_or(0)..).and_then(|bytes| bytes.get(..length));
        range.ok_or_else(|| damaged("a view lies outside its buffer"))
    }

    fn buffer(&self, id: Id<Buffer>) -> Result<&[u8], String> {
        match &id.find(&self.root.buffers, "a buffer")?.uri {
            Some(uri) => self.buffers[id.0].get_or_init(|| self.read_uri(uri)).as_deref().map_err(String::clone),
            None if self.embedded_index == Some(id.0) => Ok(self.embedded),
            None => Ok(&[]),
        }
    }

    fn read_uri(&self, uri: &str) -> Result<Vec<u8>, String> {
        // Nothing more is read once the limit has been passed.
        self.count_bytes(0)?;
        let bytes = match uri.strip_prefix("data:").and_then(|uri| uri.split_once(',')) {
            Some((_, data)) => BASE64.decode(data).map_err(damaged)?,
            None => {
                let path = self.storage.locate(self.folder, &percent_decode_str(uri).decode_utf8_lossy());
                self.files.borrow_mut().push(path.clone());
                self.storage.read(&path, MOST_BYTES).map_err(|problem| format!("{}: {problem}", path.display()))?
            }
        };
        self.count_bytes(bytes.len())?;
        Ok(bytes)
    }

    fn count_bytes(&self, more: usize) -> Result<(), String> {
        self.bytes_loaded.update(|bytes| bytes.saturating_add(more as u64));
        if self.bytes_loaded.get() <= MOST_BYTES { Ok(()) } else { Err(file::too_large(MOST_BYTES)) }
    }
}
