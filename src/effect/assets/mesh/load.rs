//! Reads a mesh file with the parser for its extension.

use std::path::{Path, PathBuf};

use super::triangles::{MOST_BYTES, Mesh, area_normal};
use super::{gltf, obj, ply, stl};
use crate::effect::assets::{file, storage::Storage};
use crate::effect::format::SMALLEST;

/// Returns the mesh and every file that it was read from.
pub fn load(storage: &Storage, path: &Path) -> Result<(Mesh, Vec<PathBuf>), String> {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    let bytes = storage.read(path, MOST_BYTES)?;
    let mut files = vec![path.to_owned()];
    let mesh = match extension.as_str() {
        "obj" => obj::parse(&file::decode(&bytes)?)?,
        "gltf" | "glb" => gltf::parse(&bytes, storage, path.parent().unwrap_or(path), &mut files)?,
        "ply" => ply::parse(&bytes)?,
        "stl" => stl::parse(&bytes)?,
        _ => return Err("not a known kind of mesh; use an .obj, .gltf, .glb, .ply or .stl file".into()),
    };
    check_usable(&mesh)?;
    Ok((mesh, files))
}

fn check_usable(mesh: &Mesh) -> Result<(), String> {
    if mesh.is_point_cloud() {
        return Ok(());
    }
    if mesh.triangles().all(|triangle| area_normal(triangle).length() == 0.0) {
        return Err(match mesh.left_out.first() {
            Some(omission) => format!("no triangle has any area, and {omission}"),
            None => "no triangle has any area; export faces, or only points".into(),
        });
    }
    let (low, high) = mesh.bounds();
    if (high - low).max_element() < SMALLEST as f32 {
        return Err(format!("the mesh is less than {SMALLEST} across; export it larger"));
    }
    Ok(())
}
