//! A particle's attributes that are not stored: random values hashed from its id. Also helpers for those that are.

use std::f32::consts::TAU;

use glam::{Vec2, Vec3};

use crate::cpu::kernel_inputs::KernelInputs;
use crate::interface::{Particle, RandomStream};

pub fn hash(mut x: u32) -> u32 {
    x = (x ^ (x >> 16)).wrapping_mul(0x7feb_352d);
    x = (x ^ (x >> 15)).wrapping_mul(0x846c_a68b);
    x ^ (x >> 16)
}

pub fn normalize_or(vector: Vec3, fallback: Vec3) -> Vec3 {
    if vector.length_squared() > 1e-24 { vector.normalize() } else { fallback }
}

pub fn direction_at(lowest_z: f32, at: Vec2) -> Vec3 {
    let z = 1.0 - (1.0 - lowest_z) * at.x;
    ((1.0 - z * z).max(0.0).sqrt() * Vec2::from_angle(TAU * at.y)).extend(z)
}

pub fn is_dead(particle: &Particle) -> bool {
    particle.age < 0.0
}

pub fn add_bounces(particle: &mut Particle, more: u32) {
    particle.bounces = (particle.bounces + more).min(0x7fff_ffff);
}

impl KernelInputs<'_> {
    pub fn random_key(&self, id: u32) -> u32 {
        hash(hash(id).wrapping_add(self.motion.seed))
    }

    pub fn random(&self, id: u32, stream: impl Into<u32>) -> f32 {
        let key = self.random_key(id);
        (hash(key.wrapping_add(stream.into().wrapping_mul(0x9e37_79b9))) >> 8) as f32 / 16_777_216.0
    }

    pub fn random_in(&self, range: Vec2, id: u32, stream: impl Into<u32>) -> f32 {
        range.x + range.y * self.random(id, stream)
    }

    pub fn random_direction(&self, lowest_z: f32, id: u32, stream_z: RandomStream, stream_turn: RandomStream) -> Vec3 {
        direction_at(lowest_z, Vec2::new(self.random(id, stream_z), self.random(id, stream_turn)))
    }

    pub fn accumulate(&self, total: Vec3, amount: Vec3) -> Vec3 {
        let spacing = total.map(|part| f32::from_bits(part.abs().max(1e-6).to_bits() & 0x7f80_0000)) * f32::EPSILON;
        total + (amount / spacing + self.motion.dither).floor() * spacing
    }

    pub fn lifetime_of(&self, id: u32) -> f32 {
        self.random_in(self.motion.lifetime, id, RandomStream::Lifetime).max(1e-6)
    }
}
