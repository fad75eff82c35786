#pragma once

#include "airlight/reference.hpp"
#include "clouds/cloud_field.hpp"
#include "math/box.hpp"
#include "tracer/media/cell_walk.hpp"
#include "tracer/media/medium.hpp"
#include "tracer/media/phase/spectral_phase.hpp"
#include "tracer/media/shell_walk.hpp"

namespace airlight {

/// A layer of cloud. Its majorants are by cell: layers of the shell, each cut into squares in x and y.
class CloudMedium final : public Medium {
public:
    CloudMedium(const Clouds& clouds, const Planet& planet, const Bands& bands, Estimator estimator);

    void add_majorants(const Ray& ray, double distance, const Band& band,
                       std::vector<MajorantSegment>& segments) const override;
    double add_nearest_majorants(const Ray& ray, double distance, const Band& band,
                                 std::vector<MajorantSegment>& segments) const override;
    Packet extinction(const Vec3& point, const Vec3& direction, const Band& band, Vertex* vertex) const override;
    /// For `fast`, a uniform layer has one.
    std::optional<Packet> transmittance(const Ray& ray, double distance, const Band& band) const override;
    /// For `fast`, by residual ratio tracking (Novák, Selle and Jarosz 2014).
    std::optional<Packet> estimate_transmittance(const Ray& ray, double distance, const Band& band, Random& random,
                                                 float roulette_below) const override;
    bool scatters() const override { return scatters_; }
    const PhaseFunction* phase() const override { return &phase_.typical(); }
    std::vector<double> knots() const override { return {cells_.corner.z, cells_.corner.z + cells_.size.z}; }
    Lattice lattice() const override {
        return uniform_ ? Lattice{{0, 0, cells_.corner.z}, {1, 1, cells_.size.z}} : cells_;
    }

    float density(const Vec3& point) const {
        return field_.density((point.x - cells_.corner.x) * per_size_.x, (point.y - cells_.corner.y) * per_size_.y,
                              (std::max(globe_.quick_altitude(point), 0.0) - cells_.corner.z) * per_size_.z);
    }
    /// Where the density is 1.
    const Packet& sigma_t(const Band& band) const { return sigma_t_[band.index]; }
    const Packet& sigma_s(const Band& band) const { return sigma_s_[band.index]; }

    const SpectralPhase& spectral_phase() const { return phase_; }
    const CloudField& field() const { return field_; }
    /// Its box, whatever its shape.
    const Lattice& box() const { return cells_; }
    /// Roughly, the integral of the density up each column of its cells.
    std::vector<float> column_lengths() const;
    /// Roughly, the shares of diffuse light that the layer reflects and transmits.
    std::array<float, 2> two_stream(const Band& band) const;
    bool is_uniform() const { return uniform_; }
    const std::vector<std::string>& warnings() const { return field_.warnings; }

    /// Of the density in a cell.
    struct Bounds {
        float least;
        float most;
    };

private:
    /// Calls visit(span) for each stretch of a ray that lies in the layer, until it returns false.
    template <class Visit>
    void cross_layer(const Ray& ray, double distance, Visit visit) const {
        const Interval inside = field_.tiled ? Interval{0, distance} : over_field(ray, distance);
        if (inside.empty()) return;
        const Chord<double> chord = globe_.quick_chord(ray.origin, ray.direction);
        cross_shells(boundaries_, chord, inside.end, [&](std::size_t shell, double begin, double end) {
            return shell == 0 || end <= inside.begin || visit(Interval{std::max(begin, inside.begin), end});
        });
    }

    /// Calls visit(bounds, begin, end) for each cell of such a stretch that is not empty. It stops, and
    /// returns false, if that does.
    template <class Visit>
    bool cross_cells(const Ray& ray, Interval span, Visit visit) const {
        for (double t = span.begin; t < span.end;) {
            const double piece_end = std::min(t + straight_length_, span.end);
            auto [x, y, z] = walks_from(ray, t);
            while (t < piece_end) {
                const double end = std::min(std::min(x.next, y.next), std::min(z.next, piece_end));
                const Bounds bounds = (*bounds_)[(z.cell * cells_.cells[1] + y.cell) * cells_.cells[0] + x.cell];
                if (bounds.most > 0 && end > t && !visit(bounds, t, end)) return false;
                t = end;
                if (x.next <= t) x.advance();
                if (y.next <= t) y.advance();
                if (z.next <= t) z.advance();
            }
        }
        return true;
    }

    Interval over_field(const Ray& ray, double distance) const;

    /// The altitude is taken to change at the rate that it has at t.
    std::array<CellWalk, 3> walks_from(const Ray& ray, double t) const {
        const Vec3 point = ray.at(t);
        const double altitude = globe_.quick_altitude(point);
        const double rise = dot(point - globe_.centre(), ray.direction) / (globe_.radius() + altitude);
        const auto [across, along, up] = cells_.cells;
        return {
            CellWalk((point.x - cells_.corner.x) * per_size_.x, ray.direction.x * per_size_.x, t, across, field_.tiled),
            CellWalk((point.y - cells_.corner.y) * per_size_.y, ray.direction.y * per_size_.y, t, along, field_.tiled),
            CellWalk((altitude - cells_.corner.z) * per_size_.z, rise * per_size_.z, t, up, false)};
    }

    std::shared_ptr<const CloudField> kept_field_;
    const CloudField& field_;
    Globe<double> globe_;
    Lattice cells_;
    Vec3 per_size_;
    std::shared_ptr<const std::vector<Bounds>> bounds_;
    /// Over this length the planet's curve lifts a ray by a quarter of a voxel, which the cells' bounds allow for.
    double straight_length_;
    std::array<double, 3> boundaries_;  ///< The ground and the layer's two, as excesses
    std::vector<Packet> sigma_t_;
    std::vector<Packet> sigma_s_;
    bool scatters_;
    bool fast_;
    bool uniform_;
    SpectralPhase phase_;
};

}  // namespace airlight
