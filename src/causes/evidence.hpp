#pragma once

#include <span>
#include <vector>

#include "airlight/compare.hpp"
#include "causes/plane.hpp"
#include "causes/theory.hpp"

namespace airlight {

/// A value with this relative noise has half the weight of an exact one.
inline constexpr float halving_noise = 0.05F;

/// Square blocks of an image's pixels. They lie evenly about its centre, so that a flip maps blocks to blocks.
struct SampleGrid {
    /// About `count` blocks, each as many pixels wide as fit between them, up to `widest`.
    SampleGrid(int width, int height, double count, double widest);

    std::size_t size() const { return lefts.size() * tops.size(); }
    /// In pixels from the top left corner.
    std::array<double, 2> centre(std::size_t block) const {
        return {lefts[block % lefts.size()] + side / 2.0, tops[block / lefts.size()] + side / 2.0};
    }

    int side;
    std::vector<int> lefts;
    std::vector<int> tops;
};

/// The blocks of some captures, one capture after another, with how far each value can be relied on.
class Evidence {
public:
    Evidence(std::span<const Image* const> captures, std::vector<SampleGrid> chosen, const CaptureOptions& options);

    struct Arranged {
        Plane values;
        Plane logs;    ///< Of the values plus the floor
        Plane noise;   ///< Of those logarithms
        Plane weight;  ///< Near 0 beside an edge, where antialiasing decides the value
    };
    /// With a composition's flips and order of channels undone.
    const Arranged& arranged(const Composition& how) const { return arranged_.at(4 * how.channel_order + how.flips); }

    /// Where a value of captures that were composed so belongs.
    std::size_t true_place(std::size_t i, const Composition& how) const;

    /// Blocks of one view that are expected to be about equally wrong, such as those of its ground.
    struct Part {
        std::size_t view = 0;
        bool is_ground = false;
        std::vector<std::uint32_t> blocks;
    };
    /// Counted over all views, and in the true orientation. A block that is in no part counts for nothing.
    std::vector<Part> parts;

    std::vector<SampleGrid> grids;
    std::vector<std::size_t> first_blocks{0};  ///< Of each view, and then the count of all
    std::size_t channels;
    Plane floors;      ///< Anything darker looks black
    float median = 0;  ///< Of the values that are lit, or 0 if none is
    double brightest = 0;
    std::size_t not_finite = 0;

private:
    void add_view(const Image& capture, std::size_t view, double scale, Arranged& taken);

    std::vector<Arranged> arranged_;
};

}  // namespace airlight
