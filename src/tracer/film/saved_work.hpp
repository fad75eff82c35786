#pragma once

#include <string>

#include "airlight/reference.hpp"
#include "scene/earlier_work.hpp"
#include "tracer/film/exposure.hpp"
#include "tracer/film/layers.hpp"

namespace airlight {

/// Carries out a render's `Checkpointing`: it chooses the file to go on from, and the file to save to.
class SavedWork {
public:
    /// `header` is that of the image to be made. Throws an Error if there could be no checkpoint at that place.
    SavedWork(Checkpointing plan, Metadata header, Shard shard);

    /// From whichever checkpoint or image has the most of this render. Throws an Error if all are of another.
    void resume(const Layers& layers, Exposure& exposure) const;

    /// A failure is only noted, since the image may still be written.
    void save(const Exposure& exposure, bool reached_limit);

    /// Of the last save.
    const std::string& warning() const { return warning_; }

private:
    Checkpointing plan_;
    Metadata header_;
    Shard shard_;
    Work work_;
    std::string warning_;
};

}  // namespace airlight
