//! Keeps each shader's SPIR-V, so that it is compiled again only when its text changes.
//!
//! Compiling them all takes over a minute on two cores, and Cargo asks for that once for each profile and each
//! set of features.

use std::{
    collections::BTreeMap,
    fs,
    hash::{DefaultHasher, Hash, Hasher},
    io,
    path::{Path, PathBuf},
};

use crate::compile::{self, Subgroups};

/// It holds the compiler's options.
const COMPILER: &str = include_str!("../src/shaders/compile.rs");

pub struct SpirvCache<'a> {
    /// It gets one file for each module: a fingerprint of what that was made from, and then its words.
    pub kept_in: PathBuf,
    pub sources: &'a Path,
    /// The text of `interface.glsl`.
    pub interface: String,
}

impl SpirvCache<'_> {
    /// What [`compile::compile`] gives.
    pub fn compile(&self, path: &str, subgroups: Subgroups) -> Result<Vec<u32>, String> {
        let file = self.kept_in.join(format!("{}-{subgroups:?}.kept", path.replace('/', "-")));
        let fingerprint = self.fingerprint(path);
        if let Some(bytes) = fs::read(&file).unwrap_or_default().strip_prefix(&fingerprint) {
            return Ok(bytemuck::pod_collect_to_vec(bytes));
        }
        let words = compile::compile(self.sources, path, &self.interface, subgroups)?;
        // A folder that cannot be written only makes the next build slower.
        let _ = self.keep(&file, &[&fingerprint, bytemuck::cast_slice(&words)].concat());
        Ok(words)
    }

    fn fingerprint(&self, path: &str) -> [u8; 8] {
        let (mut texts, mut hasher) = (BTreeMap::new(), DefaultHasher::new());
        self.read_with_includes(path, &mut texts);
        (COMPILER, &self.interface, texts).hash(&mut hasher);
        hasher.finish().to_le_bytes()
    }

    fn read_with_includes(&self, path: &str, texts: &mut BTreeMap<String, String>) {
        if texts.contains_key(path) {
            return;
        }
        let text = fs::read_to_string(self.sources.join(path)).unwrap_or_default();
        texts.insert(path.into(), text.clone());
        for line in text.lines().filter(|line| line.contains('#') && line.contains("include")) {
            line.split(['"', '<', '>']).nth(1).into_iter().for_each(|name| self.read_with_includes(name, texts));
        }
    }

    /// The file appears whole or not at all, since another build may be reading it.
    fn keep(&self, file: &Path, bytes: &[u8]) -> io::Result<()> {
        let unfinished = file.with_extension(std::process::id().to_string());
        fs::create_dir_all(&self.kept_in)?;
        fs::write(&unfinished, bytes)?;
        fs::rename(unfinished, file)
    }
}
