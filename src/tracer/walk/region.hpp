#pragma once

#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "math/box.hpp"
#include "tracer/media/density_profile.hpp"
#include "tracer/media/phase/spectral_phase.hpp"
#include "tracer/walk/cloud_blocks.hpp"
#include "tracer/walk/lanes.hpp"
#include "tracer/walk/light_grid.hpp"
#include "tracer/walk/phase_tables.hpp"

namespace airlight {

struct LightGroup;
struct World;

/// What falls on a region: the sun's irradiance, and the sky's mean radiance.
struct Daylight {
    Packet sun;
    Packet sky;
};

/// A volume, a constituent of the air, or the ground.
struct Scatterer {
    /// One of the tables that its phase function blends, with each wavelength's share.
    struct Part {
        Packet share;
        std::uint32_t table;
    };

    std::vector<Packet> sigma_s;  ///< By band, where the density is 1
    std::vector<Packet> sigma_t;
    const SpectralPhase* phase = nullptr;     ///< Null for the ground
    const DensityProfile* density = nullptr;  ///< For the air
    std::vector<std::vector<Part>> parts;     ///< By band
};

/// The part of a scene in which one group's light is found by random walks, through every medium that is there. It
/// reaches from the ground to the top of the media that the guide cannot predict, and it has sides if they have. So it
/// is convex, and a ray crosses it once.
class WalkRegion {
public:
    /// It is just large enough for the `held` media, and is made on the threads of the current arena.
    WalkRegion(const Scene& scene, const World& world, const LightGroup& lights, Media held);
    WalkRegion(const WalkRegion&) = delete;
    WalkRegion& operator=(const WalkRegion&) = delete;

    Interval clip(const Ray& ray, double distance) const;
    Vec3 top_over(const Vec3& point) const { return globe_.centre() + (globe_.radius() + top_) * globe_.up(point); }

    /// Roughly, over all directions. It is 1 for lamplight, of which the grids know nothing.
    Packet mean_radiance(const Vec3& point, const Daylight& daylight) const;

    double altitude_of(float above_datum) const { return std::max(datum_ + above_datum, 0.0); }

    /// Starts a ray in a lane, whose place in the first `volumes` it works out.
    void load(Flights& flights, int lane, const Ray& ray, std::uint64_t stream, int volumes) const;

    /// The volumes come first, then the constituents of the air, and the ground last.
    const std::vector<Scatterer>& scatterers() const { return scatterers_; }
    std::uint32_t ground() const { return static_cast<std::uint32_t>(scatterers_.size() - 1); }
    void add_lobes(Vertex& vertex, std::uint32_t scatterer, const Vec3& axis, const Packet& strength,
                   const Band& band) const;

    WalkTables tables{};
    /// Shadow rays fly through the clouds on grids, which are the first volumes. The other media have closed forms.
    FlightTables shadow_tables{};
    std::vector<const Medium*> analytic;
    std::vector<const Medium*> thin;  ///< Those in which a camera ray collides more often than it would
    std::vector<float> air_scales;    ///< By band
    PhaseTables phase_tables;
    const PhaseFunction* sharpest = nullptr;  ///< Among the volumes
    double air_height = 0;
    double daylight_range = infinity;  ///< Over which the daylight stays much the same

private:
    /// What turns a point into a volume's coordinates, in doubles.
    struct Frame {
        Vec3 origin;
        std::array<Vec3, 3> axes;
    };

    void set_bounds(const World& world, const LightGroup& lights, Media held);
    void add_volumes(const World& world);
    template <class Source>
    Volume& add_volume(const World& world, const Source& medium);
    void add_air(const World& world);
    void tabulate_phases(const World& world);
    void add_light_grids(const Scene& scene, const World& world, const LightGroup& lights);

    Globe<double> globe_;
    /// Of the beam, in `mean_radiance`. Thin media scatter it just once, and mostly forward.
    float beam_share_ = 1;
    double top_ = 0;
    double datum_ = 0;
    std::optional<Box> sides_;
    Vec3 centre_;
    std::vector<const Medium*> volumes_;
    std::vector<Frame> frames_;
    std::vector<std::shared_ptr<const CloudBlocks>> blocks_;
    std::vector<Scatterer> scatterers_;
    std::map<const PhaseFunction*, std::uint32_t> table_of_;
    std::vector<std::shared_ptr<const LightGrid>> grids_;
    std::vector<LightCell> light_cells_;
};

}  // namespace airlight
