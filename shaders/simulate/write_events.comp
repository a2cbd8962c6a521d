// Writes each event that causes births in this step, by advancing its source up to the moment of the event again.
// With REPORTS, the events are for the host instead. They then follow an entry that holds their number.
#version 460
#include "particle/appearance.glsl"
#include "simulate/event_sources.glsl"

#define SCAN(name) events_##name
#define SCAN_BINDING BINDING_EVENT_SCAN
#include "algorithms/scan_output.glsl"

layout(local_size_x = WORKGROUP_SIZE) in;
layout(binding = BINDING_CHILD_COUNTERS) readonly restrict buffer ChildCounters { EmitterCounters child; };
layout(binding = BINDING_EVENTS_OUT) writeonly restrict buffer EventsOut { ParticleEvent events_out[]; };

// Finds the life that has event number `nth`, and makes `nth` a number among that life's events.
EventSource life_with_event(EventSource source, inout uint nth) {
    while (POPULATION) {
        EventSource next = source;
        bool lives_again;
        uint events = count_events_of_life(next, lives_again);
        if (nth < events || !lives_again) break;
        nth -= events;
        source = next;
    }
    return source;
}

Movement move_to_event(EventSource source, uint nth) {
    float until = source.dt;
    uint last_bounce = ANY_BOUNCES;
    if (TRIGGER == TRIGGER_DEATH) {
        bool dies;
        until = time_alive(source.particle, source.dt, dies);
        last_bounce = fatal_bounce(source.particle);
    } else if (TRIGGER == TRIGGER_IMPACT) {
        last_bounce = nth + 1;
    } else {
        float age = (float(path_events_by(source.particle.age) + nth) + 0.5) / push.path_rate;
        until = clamp(age - source.particle.age, 0, source.dt);
    }
    return move_with_forces(source.particle, source.dt, until, last_bounce);
}

void main() {
    uint index = item_index();
    if (REPORTS && index == 0) events_out[push.first_report].id = events_total;
    uint events = REPORTS
        ? min(events_total, push.most_reports)
        : divide_up(child.dispatches[DISPATCH_BIRTHS].count, push.births_per_event);
    if (index >= events) return;
    uint sources = min(counters.dispatches[DISPATCH_EVENT_SOURCES].count, 2 * max(motion.capacity, 1));
    uvec2 found = events_find(index, sources);
    EventSource source = life_with_event(load_event_source(found.x), found.y);
    Movement movement = move_to_event(source, found.y);

    uint id = source.particle.id;
    ParticleEvent event =
        ParticleEvent(movement.position, source.dt - movement.time, movement.velocity, 0, movement.normal, id);
    if (LOCAL_SPACE) event.velocity = from_local_space(event.velocity);
    if (REPORTS) {
        if (movement.normal != vec3(0)) event.velocity = movement.arrival;
        event.tag = placement.serial;
    } else {
        float age = source.particle.age + movement.time;
        Particle then = moved_to(source.particle, movement.position, age, movement.velocity);
        add_bounces(then, movement.bounces);
        event.tag = pack_color(appearance_of(then).color.rgb);
        // Instances' events are mixed in one list, so a child's number cannot be its place there.
        if (INSTANCED) event.id = id_of_birth(hash(hash(birth_number(id)) + floatBitsToUint(age)));
    }
    if (LOCAL_SPACE) {
        // The parent's space is placed where it was at the moment of the event.
        Travel travel = travel_at(motion.dt - event.remaining);
        event.position = world_position(event.position) + travel.offset;
        event.velocity += travel.velocity;
    }
    events_out[REPORTS ? push.first_report + 1 + index : index] = event;
}
