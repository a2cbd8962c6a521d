//! Reads a mesh file with the parser for its extension.

use std::path::{Path, PathBuf};

use super::triangles::{MOST_BYTES, Mesh, area_normal};
use super::{gltf, obj};
use crate::effect::assets::file;
use crate::effect::format::SMALLEST;

/// Returns the mesh and every file that it was read from.
pub fn load(path: &Path) -> Result<(Mesh, Vec<PathBuf>), String> {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    let bytes = file::read(path, MOST_BYTES)?;
    let mut files = vec![path.to_owned()];
    let mesh = match extension.as_str() {
        "obj" => obj::parse(&file::decode(&bytes)?)?,
        "gltf" | "glb" => gltf::parse(&bytes, path.parent().unwrap_or(path), &mut files)?,
        _ => return Err("not a known kind of mesh; use an .obj, .gltf or .glb file".into()),
    };
    let (low, high) = mesh.bounds();
    if mesh.triangles().all(|triangle| area_normal(triangle).length() == 0.0) {
        Err("no triangle has any area; export faces, not only points or lines".into())
    } else if (high - low).max_element() < SMALLEST as f32 {
        Err(format!("the mesh is less than {SMALLEST} across; export it larger"))
    } else {
        Ok((mesh, files))
    }
}
