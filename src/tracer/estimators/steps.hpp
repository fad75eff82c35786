#pragma once

#include "tracer/estimators/glints.hpp"
#include "tracer/estimators/lamplight.hpp"

namespace airlight {

/// What a path does at a vertex that has no control variate and is not in a wavefront: on a mesh in a region or under
/// a roof, or anywhere for light that has neither a guide nor a region.
class Steps {
public:
    /// New rays go to `waiting`.
    Steps(PathTracer& tracer, Lamplight& lamplight, Glints& glints, std::vector<Branch>& waiting)
        : tracer_(tracer), lamplight_(lamplight), glints_(glints), waiting_(waiting) {}

    /// Lights the vertex, and goes on. The branch's weight already holds the share of light that it scatters.
    void scatter(Branch& branch, const Vertex& vertex);

    /// `expected` is the radiance that the vertex is expected to scatter from the key light. Returns what it adds to
    /// the pixel.
    Packet sample_sun(const Branch& branch, const Vertex& vertex, const Packet& expected);

    /// With as many rays as the light that they are `expected` to bring to the pixel deserves.
    void go_on(Branch& branch, const Vertex& vertex, const Packet& expected);

private:
    PathTracer& tracer_;
    Lamplight& lamplight_;
    Glints& glints_;
    std::vector<Branch>& waiting_;
};

}  // namespace airlight
