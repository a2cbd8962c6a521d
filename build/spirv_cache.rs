//! Keeps each shader's SPIR-V, so that it is compiled again only when its text changes.
//!
//! Compiling them all takes over a minute on two cores, and Cargo asks for that once for each profile and each
//! set of features.

use std::{
    fs, io,
    path::{Path, PathBuf},
};

use crate::{
    compile::{self, Subgroups},
    fingerprint::fingerprint,
};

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
        let fingerprint = self.fingerprint(path).to_le_bytes();
        if let Some(bytes) = fs::read(&file).unwrap_or_default().strip_prefix(&fingerprint) {
            return Ok(bytemuck::pod_collect_to_vec(bytes));
        }
        let words = compile::compile(self.sources, path, &self.interface, subgroups)?;
        // A folder that cannot be written only makes the next build slower.
        let _ = self.keep(&file, &[&fingerprint, bytemuck::cast_slice(&words)].concat());
        Ok(words)
    }

    pub fn fingerprint(&self, path: &str) -> u64 {
        fingerprint(self.sources, path, &self.interface)
    }

    /// The file appears whole or not at all, since another build may be reading it.
    fn keep(&self, file: &Path, bytes: &[u8]) -> io::Result<()> {
        let unfinished = file.with_extension(std::process::id().to_string());
        fs::create_dir_all(&self.kept_in)?;
        fs::write(&unfinished, bytes)?;
        fs::rename(unfinished, file)
    }
}
