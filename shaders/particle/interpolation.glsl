// A particle at the moment that the frame shows, in world space. That moment can lie between two steps. The particle
// is then moved back in time from the latest step.
#ifndef INTERPOLATION_GLSL
#define INTERPOLATION_GLSL
#include "particle/appearance.glsl"
#include "particle/state_in.glsl"
#include "simulate/integration.glsl"

layout(binding = BINDING_COUNTERS) readonly restrict buffer Counters { EmitterCounters counters; };

struct InterpolatedParticle {
    Particle particle;  // counts as dead if it is born after that moment
    ParticleAppearance appearance;
};

InterpolatedParticle interpolate(uint slot) {
    Particle particle = load_particle(slot);
    enter_instance(instance_of(particle.id));
    if (INTERPOLATES) {
        float lag = INSTANCED ? instance.dt : scene.camera.lag;
        Movement movement = rewind(particle, lag);
        Particle earlier = moved_to(particle, movement.position, particle.age - lag, movement.velocity);
        float lag_at_rest = min(particle.time_at_rest, lag) * float(!is_moving(particle.velocity));
        if (STOPS_SPINNING) earlier.time_at_rest -= lag_at_rest;
        if (KEEPS_TRAVELLED && TRAIL_POINTS > 0) earlier.travelled -= distance(particle.position, earlier.position);
        if (!is_frozen()) particle = earlier;
    }
    Particle living = moved_to(particle, particle.position, max(particle.age, 0), particle.velocity);
    particle.position = world_position(particle.position);
    particle.velocity = world_velocity(particle.velocity);
    return InterpolatedParticle(particle, as_instanced(appearance_of(living)));
}

#endif
