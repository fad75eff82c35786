#pragma once

#include <filesystem>

#include "scene/earlier_work.hpp"
#include "tracer/film/exposure.hpp"

/// A render's state in a file: a line of text that gives the version, and then blocks of little-endian bytes, each
/// after its length. They are the header's entries, the exposure's arrays and a checksum of all that.
namespace airlight {

/// `header` is that of the image to be made, with its seed, estimator and shard. Throws an Error if the file would
/// leave less than `spare_bytes` on the disk.
void save_checkpoint(const std::filesystem::path& file, const Metadata& header, const Exposure& exposure,
                     double spare_bytes);

/// Fills in an exposure whose film has the right size. Throws an Error if the file is damaged or of another render.
void load_checkpoint(const std::filesystem::path& file, const Metadata& header, Exposure& exposure);

/// It reads only the start of the file.
Work work_in_checkpoint(const std::filesystem::path& file);

}  // namespace airlight
