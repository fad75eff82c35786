#pragma once

#include "math/box.hpp"
#include "tracer/media/medium.hpp"
#include "tracer/media/phase/spectral_phase.hpp"
#include "tracer/planet.hpp"

namespace airlight {

/// Fog that thins exponentially with z, in an upright cylinder about the camera. Along any ray it is a single
/// exponential, so it is its own majorant, and both transmittance and free flight have closed forms.
///
/// Round fog thins with altitude instead, and its cylinder stands upright on the ground wherever that is. Altitude is
/// nearly linear along a short piece of a ray, and never below its tangent, so the same exponential bounds each piece.
/// Its transmittance is by quadrature.
class HeightFog final : public Medium {
public:
    HeightFog(const Scene& scene, const Bands& bands);

    void add_majorants(const Ray& ray, double distance, const Band& band,
                       std::vector<MajorantSegment>& segments) const override;
    Packet extinction(const Vec3& point, const Vec3& direction, const Band& band, Vertex* vertex) const override;
    std::optional<Packet> transmittance(const Ray& ray, double distance, const Band& band) const override;
    bool scatters() const override { return scatters_; }
    const PhaseFunction* phase() const override { return &phase_.typical(); }
    Lattice lattice() const override;

    Box bounds() const;
    double scale_height() const { return scale_height_; }
    Packet albedo(const Band& band) const { return ratio(sigma_s_[band.index], sigma_t_[band.index]); }

    /// The stretch of a ray that lies in the fog.
    Interval inside(const Ray& ray, double distance) const;

    /// Heights are z, or altitudes if it is round. The floor is along the cylinder's axis.
    struct Cylinder {
        bool round;
        std::array<Vec3, 3> axes;
        Vec3 foot;
        double radius;
        double base;
        double floor;
        double top;
    };
    Cylinder cylinder() const { return {round_, axes_, foot_, radius_, base_, floor_, top_}; }
    /// Where the density is 1.
    const Packet& sigma_t(const Band& band) const { return sigma_t_[band.index]; }
    const Packet& sigma_s(const Band& band) const { return sigma_s_[band.index]; }
    const SpectralPhase& spectral_phase() const { return phase_; }

private:
    double density(double height) const { return std::exp((base_ - height) / scale_height_); }
    double height_of(const Vec3& point) const { return round_ ? std::max(globe_.quick_altitude(point), 0.0) : point.z; }

    /// Along the cylinder's two level axes and up it. A point is measured from its foot.
    Vec3 turned(const Vec3& vector) const {
        return {dot(vector, axes_[0]), dot(vector, axes_[1]), dot(vector, axes_[2])};
    }
    Vec3 in_cylinder(const Vec3& point) const { return turned(point - foot_); }

    /// Calls visit(begin, end, height, rise) for each piece of a ray in round fog, with a line below its altitude.
    template <class Visit>
    void for_each_piece(const Ray& ray, Interval span, Visit visit) const;

    Globe<double> globe_;
    bool round_;
    std::array<Vec3, 3> axes_ = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    Vec3 foot_;
    double radius_;
    double base_;
    double scale_height_;
    double floor_;
    double top_;
    double ground_;  ///< Its height on the axis
    std::vector<Packet> sigma_t_;
    std::vector<Packet> sigma_s_;
    bool scatters_;
    SpectralPhase phase_;
};

}  // namespace airlight
