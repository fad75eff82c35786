#pragma once

#include <vector>

#include "tracer/media/majorants.hpp"
#include "tracer/path_weight.hpp"

namespace airlight {

[[noreturn]] void report_broken_majorant(const Vec3& point);

/// Follows rays through any number of overlapping media. It holds scratch space, so each thread has its own.
class Tracker {
public:
    /// Which collisions are real. With `scattering`, absorption only lowers a path's weight. With `all`, a flight
    /// outlasts any distance in proportion to the transmittance, and so can end a ray for other media too.
    enum class Collisions { scattering, all };

    Tracker(Media media, double majorant_scale, Collisions real = Collisions::scattering);

    bool empty() const { return media_.empty(); }

    /// `free` flights may reach the ray's end. `forced` ones are conditioned on scattering before it, and are weighted
    /// by the chance of that, which leaves the light from the ray's end for the caller to add.
    enum class Flight { free, forced };

    /// Null tracking. Returns whether the path scatters, and if so fills in the vertex. Either way the weight takes in
    /// the transmittance, and at a vertex the coefficient of real collisions too. A path that is absorbed is left with
    /// no weight. A free flight's collisions are drawn at `rate` times their true rate: the exponential transform.
    bool track(const Ray& ray, double distance, const Band& band, Flight flight, PathWeight& weight, Random& random,
               Vertex& vertex, float rate = 1);

    /// The share of the last real collision that scatters.
    const Packet& albedo() const { return albedo_; }

    /// Fills in the vertex at a distance along a ray, and returns σt there.
    Packet make_vertex(const Ray& ray, double distance, const Band& band, Vertex& vertex) const;

    /// Each medium's analytic transmittance where it has one, and ratio tracking where it has not. That plays
    /// roulette below a given estimate, so the higher that is, the quicker and noisier it gets.
    Packet transmittance(const Ray& ray, double distance, const Band& band, Random& random,
                         float roulette_below = usual_roulette);
    static constexpr float usual_roulette = 0.05F;

    /// Whether anything on the ray scatters.
    bool may_scatter(const Ray& ray, double distance, const Band& band);

private:
    bool track_gathered(const Ray& ray, const Band& band, Flight flight, PathWeight& weight, Random& random,
                        Vertex& vertex, float rate);
    Packet ratio_track(const Medium& medium, Ray ray, double distance, const Band& band, Random& random,
                       float roulette_below);

    Media media_;
    float majorant_scale_;
    Collisions real_;
    Packet albedo_ = 1;
    Majorants majorants_;
    std::vector<MajorantSegment> segments_;
    std::vector<Packet> depth_beyond_;  ///< The majorant's optical depth from each segment's start to the ray's end
};

}  // namespace airlight
