#pragma once

#include <memory>

#include "math/box.hpp"
#include "tracer/media/medium.hpp"

namespace airlight {

/// Fog that thins exponentially with z, in an upright cylinder about the camera. Along any ray it is a single
/// exponential, so it is its own majorant, and both transmittance and free flight have closed forms.
class HeightFog final : public Medium {
public:
    HeightFog(const Scene& scene, const Bands& bands);

    void add_majorants(const Ray& ray, double distance, const Band& band,
                       std::vector<MajorantSegment>& segments) const override;
    Packet extinction(const Vec3& point, const Vec3& direction, const Band& band, Vertex* vertex) const override;
    std::optional<Packet> transmittance(const Ray& ray, double distance, const Band& band) const override;
    bool scatters() const override { return scatters_; }
    const PhaseFunction* phase() const override { return phase_.get(); }
    Lattice lattice() const override;

    Box bounds() const {
        return {{axis_.x - radius_, axis_.y - radius_, floor_}, {axis_.x + radius_, axis_.y + radius_, top_}};
    }
    double scale_height() const { return scale_height_; }
    Packet albedo(const Band& band) const { return ratio(sigma_s_[band.index], sigma_t_[band.index]); }

    /// The stretch of a ray that lies in the fog.
    Interval inside(const Ray& ray, double distance) const;

private:
    double density(double z) const { return std::exp((base_ - z) / scale_height_); }

    Vec3 axis_;
    double radius_;
    double base_;
    double scale_height_;
    double floor_;
    double top_;
    double ground_;  ///< Its z on the axis
    std::vector<Packet> sigma_t_;
    std::vector<Packet> sigma_s_;
    bool scatters_;
    std::unique_ptr<PhaseFunction> phase_;
};

}  // namespace airlight
