#pragma once

#include "airlight/reference.hpp"
#include "files/signals.hpp"

namespace airlight {

/// The sampling, made to take the hold as its first sample is begun. Until then a signal has nothing to save.
inline Sampling holding_signals(Sampling sampling, SignalHold& hold) {
    sampling.on_progress = [&hold, tell = sampling.on_progress](const Progress& progress) {
        hold.take();
        return !tell || tell(progress);
    };
    return sampling;
}

}  // namespace airlight
