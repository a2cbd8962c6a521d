//! Reads a mesh file with the parser for its extension.

use std::path::{Path, PathBuf};

use super::obj;
use super::palette::Palette;
use super::triangles::{MOST_BYTES, Mesh, area_normal};
use crate::effect::assets::{file, storage::Storage};
use crate::effect::format::SMALLEST;

/// Returns the mesh and every file that it was read from.
pub fn load(storage: &Storage, path: &Path) -> Result<(Mesh, Vec<PathBuf>), String> {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    let bytes = storage.read(path, MOST_BYTES)?;
    let mut palette = Palette::new(storage, path);
    let mut mesh = match extension.as_str() {
        "obj" => obj::parse(&file::decode(&bytes)?, &mut palette)?,
        #[cfg(feature = "gltf")]
        "gltf" | "glb" => super::gltf::parse(&bytes, &mut palette)?,
        #[cfg(feature = "ply")]
        "ply" => super::ply::parse(&bytes, &mut palette)?,
        #[cfg(feature = "stl")]
        "stl" => super::stl::parse(&bytes)?,
        other => return Err(no_parser_for(other)),
    };
    check_usable(&mesh)?;
    let files = palette.finish(&mut mesh);
    Ok((mesh, files))
}

/// Formats that no build reads, by their extensions.
const UNREAD: [(&str, &str); 12] = [
    ("fbx", "FBX"),
    ("dae", "COLLADA"),
    ("usd usda usdc usdz", "USD"),
    ("blend", "Blender"),
    ("3ds max", "3ds Max"),
    ("abc", "Alembic"),
    ("3mf", "3MF"),
    ("off", "OFF"),
    ("x3d wrl", "X3D or VRML"),
    ("drc", "Draco"),
    ("step stp", "STEP"),
    ("vdb", "OpenVDB"),
];

fn no_parser_for(extension: &str) -> String {
    if let Some((_, name)) = UNREAD.iter().find(|(extensions, _)| extensions.split(' ').any(|it| it == extension)) {
        return format!("Lutin does not read {name} files; export the mesh as OBJ, glTF, PLY or STL");
    }
    let (name, feature) = match extension {
        "gltf" | "glb" => ("glTF", "gltf"),
        "ply" => ("PLY", "ply"),
        "stl" => ("STL", "stl"),
        _ => return "not a known kind of mesh; use an .obj, .gltf, .glb, .ply or .stl file".into(),
    };
    format!("this build cannot read {name}; turn on the `{feature}` feature of `lutin`, or export the mesh as OBJ")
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
