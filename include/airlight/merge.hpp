#pragma once

#include <string>
#include <vector>

#include "airlight/image.hpp"

namespace airlight {

/// Joins shards into the whole image, and independent runs into one with less noise. Parts are taken one at a time,
/// so that a thousand shards need no more memory than two.
class Merger {
public:
    /// Throws an Error if the part is of another scene than the first, or holds samples that an earlier one did. `name`
    /// is for messages.
    void add(const Image& part, const std::string& name);

    /// Throws an Error that lists any shards that are missing.
    Image result() const;

private:
    /// The shards of one seed.
    struct Run {
        std::string seed;
        std::vector<std::string> names;  ///< By shard, and empty for one that has not come
        Image image;
    };

    Run& run_for(const Image& part, const std::string& name, std::size_t shard_count);

    std::vector<Run> runs_;
};

}  // namespace airlight
