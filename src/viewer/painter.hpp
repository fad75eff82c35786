#pragma once

#include "viewer/renderers.hpp"

/// Turns images into what the window shows. That too is slow enough to have a thread.
namespace airlight::viewer {

enum class ViewKind { realtime, reference, wipe, error, noise, table };

struct Sitting {
    ViewKind view{};
    SharedImage realtime;
    SharedImage reference;
    SharedImage table;
    bool comparable = false;  ///< The two are of one scene
    double stops = 0;
    double scale = 0;    ///< The error or the noise at the end of the colours' range
    bool whole = false;  ///< Both renderers have answered, if only with a message

    bool operator==(const Sitting&) const = default;
};

/// A wipe has both pictures, and any other view the first. It is empty if what it needs is not there yet.
struct Painting {
    std::array<Picture, 2> pictures;
    int image_rows = 0;  ///< Below these lies a legend
    std::string caption;
    bool whole = false;
};

using Painter = Worker<Sitting, Painting>;

void paint(const Sitting& sitting, Painter& worker);

}  // namespace airlight::viewer
