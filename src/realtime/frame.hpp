#pragma once

#include "realtime/passes/passes.hpp"

namespace airlight {

/// A frame whose tables are recorded: by the passes that its kind of sky has, in their order.
class PreparedFrame {
    Viewpoint viewpoint_;
    SceneryInputs scenery_;
    std::vector<CloudInputs> clouds_;  ///< By layer. There is one even with no clouds

public:
    PreparedFrame(Pipeline& pipeline, const Scene& scene, const SkyInputs& sky, Viewpoint viewpoint,
                  const TableValues& replacements);

    /// Runs the rest, and adds three channels to the image. A frame of a sequence is given each layer of cloud's
    /// history.
    void draw(Image& image, std::span<CloudHistory* const> histories = {}) const;

    /// Once it is drawn: the mean radiance over the sphere in one of those.
    double distant_light(std::size_t channel) const;

    const Frame frame;

private:
    Frame frame_of_layer(std::size_t layer) const;
    void record_marched_tables(const TableValues& replacements) const;
    void record_precomputed_tables(const Scene& scene) const;

    double radius_m_;
};

}  // namespace airlight
