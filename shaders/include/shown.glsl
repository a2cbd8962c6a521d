// A particle at the moment that the frame shows, in world space.
#ifndef SHOWN_GLSL
#define SHOWN_GLSL
#include "flight.glsl"
#include "state_in.glsl"
#include "tints.glsl"

layout(binding = SLOT_CENSUS) readonly restrict buffer CensusBlock { Census census; };

struct Shown {
    Particle particle;  // dead if it is not yet born
    uint tag;
    Appearance appearance;
};

Shown show(uint slot) {
    Particle particle = load_particle(slot);
    uint tag = load_tag(slot);
    if (REWINDS) {
        Flight flight = rewind(particle, world.view.lag);
        particle = Particle(flight.position, particle.age - world.view.lag, flight.velocity, particle.id);
    }
    particle.position = world_position(particle.position);
    particle.velocity = world_velocity(particle.velocity);
    return Shown(particle, tag, appearance_of(particle.id, tag, max(particle.age, 0)));
}

vec4 drawn_color(Shown shown) {
    vec4 color = shown.appearance.color;
    return vec4(mix(vec3(look.intensity), color.rgb, look.saturation), color.a);
}

#endif
