//! The bytes of buffers and buffer views. Each is read or expanded when it is first needed, since many hold only
//! images or animations, and the fallback of a compressed view need not exist.

use std::cell::{Cell, OnceCell, RefCell};
use std::path::{Path, PathBuf};

use base64::Engine;
use base64::engine::general_purpose::STANDARD_PAD_INDIFFERENT as BASE64;
use gltf_json::buffer::View;
use gltf_json::{Buffer, Index};
use percent_encoding::percent_decode_str;

use super::json::{Root, find, size};
use super::meshopt::{self, Meshopt};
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
    /// For each view that is compressed, how it is packed and what it expands to.
    packed_views: Vec<Option<(Meshopt, Loaded)>>,
    bytes_loaded: Cell<u64>,
    files: RefCell<Vec<PathBuf>>,
}

impl<'a> Buffers<'a> {
    pub fn new(root: &'a Root, embedded: &'a [u8], storage: &'a Storage, folder: &'a Path) -> Result<Self, String> {
        let packed = |view| Ok(meshopt::of_view(view)?.map(|packed| (packed, Loaded::new())));
        Ok(Self {
            root,
            embedded,
            embedded_index: root.buffers.iter().position(|buffer| buffer.uri.is_none()),
            storage,
            folder,
            buffers: vec![Loaded::new(); root.buffers.len()],
            packed_views: root.buffer_views.iter().map(packed).collect::<Result<_, String>>()?,
            bytes_loaded: Cell::new(0),
            files: RefCell::default(),
        })
    }

    /// The files that have been read.
    pub fn into_files(self) -> Vec<PathBuf> {
        self.files.into_inner()
    }

    pub fn view(&self, id: Index<View>) -> Result<&[u8], String> {
        let view = find(&self.root.buffer_views, id, "a buffer view")?;
        let plain = || self.range(view.buffer, size(view.byte_offset), size(view.byte_length));
        let Some((packed, expanded)) = &self.packed_views[id.value()] else {
            return plain();
        };
        match expanded.get_or_init(|| self.expand(packed)) {
            Ok(bytes) => Ok(bytes),
            // The view's own buffer is a fallback with the same bytes, if it has any.
            Err(problem) => plain().map_err(|_| problem.clone()),
        }
    }

    fn expand(&self, view: &Meshopt) -> Result<Vec<u8>, String> {
        let packed = self.range(view.buffer, size(view.byte_offset), size(view.byte_length))?;
        self.count_bytes(meshopt::expanded_length(view, packed)?)?;
        meshopt::expand(view, packed)
    }

    fn range(&self, buffer: Index<Buffer>, offset: usize, length: usize) -> Result<&[u8], String> {
        let range = self.buffer(buffer)?.get(offset..).and_then(|bytes| bytes.get(..length));
        range.ok_or_else(|| damaged("a view lies outside its buffer"))
    }

    fn buffer(&self, id: Index<Buffer>) -> Result<&[u8], String> {
        match &find(&self.root.buffers, id, "a buffer")?.uri {
            Some(uri) => self.buffers[id.value()].get_or_init(|| self.read_uri(uri)).as_deref().map_err(String::clone),
            None if self.embedded_index == Some(id.value()) => Ok(self.embedded),
            None => Ok(&[]),
        }
    }

    fn read_uri(&self, uri: &str) -> Result<Vec<u8>, String> {
        // Nothing more is read once the limit has been passed.
        self.count_bytes(0)?;
        let bytes = match Uri::parse(uri)? {
            Uri::Data(bytes) => bytes,
            Uri::File(name) => {
                let path = self.storage.locate(self.folder, &name);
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

/// What the URI of a buffer or an image leads to.
pub enum Uri {
    Data(Vec<u8>),
    File(String),
}

impl Uri {
    pub fn holds_data(uri: &str) -> bool {
        uri.get(.."data:".len()).is_some_and(|scheme| scheme.eq_ignore_ascii_case("data:"))
    }

    pub fn parse(uri: &str) -> Result<Self, String> {
        match uri.split_once(',').filter(|_| Self::holds_data(uri)) {
            Some((kind, data)) => decode_data(kind, data).map(Self::Data),
            None => Ok(Self::File(percent_decode_str(uri).decode_utf8_lossy().into())),
        }
    }
}

/// The part of a data URI after its comma is percent-encoded, and is base64 too if its `kind` says so. Some exporters
/// leave that word out.
fn decode_data(kind: &str, data: &str) -> Result<Vec<u8>, String> {
    let bytes = std::borrow::Cow::from(percent_decode_str(data));
    let is_base64 = kind.to_ascii_lowercase().ends_with("base64") || !data.contains('%');
    if is_base64 { BASE64.decode(bytes).map_err(damaged) } else { Ok(bytes.into_owned()) }
}
