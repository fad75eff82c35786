#pragma once

#include <memory>

#include "airlight/reference.hpp"
#include "clouds/cloud_field.hpp"
#include "math/box.hpp"
#include "tracer/media/medium.hpp"
#include "tracer/planet.hpp"

namespace airlight {

/// The cloud layer. Its majorants are by cell: layers of the shell, each cut into squares in x and y.
class CloudMedium final : public Medium {
public:
    CloudMedium(const Scene& scene, const Bands& bands, Estimator estimator);

    void add_majorants(const Ray& ray, double distance, const Band& band,
                       std::vector<MajorantSegment>& segments) const override;
    double add_nearest_majorants(const Ray& ray, double distance, const Band& band,
                                 std::vector<MajorantSegment>& segments) const override;
    Packet extinction(const Vec3& point, const Vec3& direction, const Band& band, Vertex* vertex) const override;
    /// For `fast`, a uniform layer has one.
    std::optional<Packet> transmittance(const Ray& ray, double distance, const Band& band) const override;
    bool scatters() const override { return scatters_; }
    const PhaseFunction* phase() const override { return phase_.get(); }
    std::vector<double> knots() const override { return {bottom_, bottom_ + thickness_}; }

private:
    /// Both call visit(greatest density, begin, end) for each cell on the ray that is not empty, until it returns
    /// false.
    template <class Visit>
    void cross_cells(const Ray& ray, double distance, Visit visit) const;
    template <class Visit>
    bool cross_layer(const Ray& ray, int layer, Interval span, Visit visit) const;

    CloudField field_;
    Globe<double> globe_;
    double bottom_;
    double thickness_;
    std::array<double, 2> corner_;
    Voxels greatest_;
    std::vector<double> boundaries_;  ///< The ground and then the layers', as excesses
    std::vector<char> layer_is_empty_;
    std::vector<Packet> sigma_t_;
    std::vector<Packet> sigma_s_;
    bool scatters_;
    bool analytic_;
    std::unique_ptr<PhaseFunction> phase_;
};

}  // namespace airlight
