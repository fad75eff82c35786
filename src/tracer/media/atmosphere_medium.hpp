#pragma once

#include <memory>
#include <optional>

#include "airlight/reference.hpp"
#include "tracer/media/air.hpp"
#include "tracer/media/medium.hpp"
#include "tracer/media/optical_depth_table.hpp"
#include "tracer/media/shells.hpp"

namespace airlight {

class AtmosphereMedium final : public Medium {
public:
    /// Only the fast estimator bakes the optical-depth table.
    AtmosphereMedium(const Scene& scene, const Bands& bands, Estimator estimator);

    void add_majorants(const Ray& ray, double distance, const Band& band,
                       std::vector<MajorantSegment>& segments) const override;
    Packet extinction(const Vec3& point, const Vec3& direction, const Band& band, Vertex* vertex) const override;
    std::optional<Packet> transmittance(const Ray& ray, double distance, const Band& band) const override;
    bool scatters() const override;
    std::vector<double> knots() const override;
    Lattice lattice() const override;

    std::size_t bytes() const;
    const Air& air() const { return air_; }

private:
    Air air_;
    Shells shells_;
    std::optional<OpticalDepthTable> table_;
};

/// The scene's atmosphere, which is made only if it has not been kept from an earlier call.
std::shared_ptr<const AtmosphereMedium> kept_atmosphere(const Scene& scene, const Bands& bands, Estimator estimator);

}  // namespace airlight
