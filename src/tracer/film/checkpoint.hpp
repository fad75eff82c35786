#pragma once

#include <filesystem>

#include "airlight/reference.hpp"
#include "tracer/film/exposure.hpp"
#include "tracer/film/layers.hpp"

namespace airlight {

/// A render's state in a file: a line of text that gives the version, and then blocks of little-endian bytes, each
/// after its length. They are the header's entries, the exposure's arrays and a checksum of all that.
class Checkpoint {
public:
    /// `header` is that of the image to be made, with its seed, estimator and shard.
    Checkpoint(std::filesystem::path file, Metadata header) : file_(std::move(file)), header_(std::move(header)) {}

    void save(const Exposure& exposure) const;

    /// Fills in an exposure whose film has the right size. Throws an Error if the file is damaged or of another render.
    void load(Exposure& exposure) const;

private:
    std::filesystem::path file_;
    Metadata header_;
};

/// In place of a checkpoint that is gone. An image tells how many samples each pixel has only if they all have the
/// same.
void resume_from_image(const std::filesystem::path& file, const Metadata& header, const Shard& shard,
                       const Layers& layers, Exposure& exposure);

}  // namespace airlight
