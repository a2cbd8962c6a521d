//! The library on a real driver, under the validation layer. With no device or no layer, these fail.

mod collisions;
mod drawing;
mod embedding;
mod fault_models;
mod frames_in_flight;
mod half_resolution;
mod host;
mod instances;
mod invent;
mod life_cycle;
mod looks;
mod mesh_files;
mod motion;
mod multisampling;
mod proof;
mod radv;
mod random_effects;
mod rig;
mod scale;
mod scenes;
mod sub_emitters;
mod textures;
mod tiled;
mod trails;
mod twins;
