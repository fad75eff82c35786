#pragma once

#include "tracer/walk/shadow_rays.hpp"

namespace airlight {

/// Random walks through one region, with a path in each lane (Laine, Karras and Aila 2013).
///
/// The wide stages do all that is geometry and all that is grey. What involves colour is done here between them, for
/// one path at a time, with its wavelengths in a packet: collisions with the air and with coloured volumes, and bounces
/// on the ground. The rest goes back to the host.
class Wavefront {
public:
    /// A walk must be `watched` if it is polarised or refracted, or if its vertices must aim at lamps or mirrors.
    Wavefront(PathTracer& tracer, const WalkRegion& region, WalkHost& host, bool watched);

    void launch(const Walk& walk) { waiting_.push_back(walk); }

    /// Takes each walk one step. False once all are done, with their shadow rays.
    bool advance();

private:
    /// One of the things that a tentative collision may be with, and each wavelength's chance of scattering by it.
    struct Candidate {
        Packet chance;
        std::uint32_t scatterer;
    };

    // Between the queue and the lanes.
    void refill();
    void face_up(int lane);
    void weigh(int lane);
    Vec3 position_of(int lane) const { return walks_[lane].position + vector_in(lanes_.moved, lane); }
    void read_back(int lane, Walk& walk, const VectorColumns& direction, std::uint64_t use) const;
    Walk& copy_of(int lane, const VectorColumns& direction, std::uint64_t use);
    void release(int lane);

    // After a step.
    void stop(int lane);
    void collide_with_air(int lane);
    void collide_with_volume(int lane);
    void collide(int lane, const Packet& extinction, bool is_boosted);
    void bounce(int lane);

    // After a vertex.
    void send_shadow_rays(int lane);
    void send_sunward(int lane);
    void colour_turn(int lane);
    void copy_or_end(int lane);
    void show_vertex(int lane);
    void show_turns(int lane);

    PathTracer& tracer_;
    const WalkRegion& region_;
    WalkHost& host_;
    bool watched_;
    Kernels kernels_;
    Walks lanes_{};
    LaneSet live_ = 0;
    std::array<Walk, wavefront_lanes> walks_;
    std::vector<Walk> waiting_;
    std::vector<Candidate> candidates_;
    ShadowRays shadow_rays_;
};

}  // namespace airlight
