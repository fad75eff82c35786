#pragma once

#include <array>
#include <cstdint>

namespace airlight {

/// Counts of what one thread has done.
class Counters {
public:
    enum Kind {
        camera_paths,
        rays,
        predictions,
        walks,
        walk_steps,
        walk_lanes,
        collisions,
        colour_events,
        returns,
        shadow_rays,
        shadow_steps,
        lit_shadow_rays,
    };
    static constexpr std::array names = {"camera_paths", "rays",        "predictions",  "walks",
                                         "walk_steps",   "walk_lanes",  "collisions",   "colour_events",
                                         "returns",      "shadow_rays", "shadow_steps", "lit_shadow_rays"};

    void add(Kind kind, std::uint64_t number = 1) { counts[kind] += number; }

    std::array<std::uint64_t, names.size()> counts{};
};

}  // namespace airlight
