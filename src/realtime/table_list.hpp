#pragma once

#include "realtime/passes/passes.hpp"

namespace airlight {

/// How a stored value becomes a quantity: (stored × scale) ^ power, or 2 ^ stored × scale if the power is 0.
struct Encoding {
    double scale;
    int power;
};

struct BakedTable {
    const char* name;
    gpu::Texture* texture;
    Encoding encoding;
    const char* unit;
    const char* mapping;
    const char* shader;
};

/// The tables that a frame's kind of sky has.
std::vector<BakedTable> tables_of(const Frame& frame);

/// A table's values in its own unit, with any slices side by side. It submits what is recorded.
Image decoded_table(const Frame& frame, const BakedTable& table);

}  // namespace airlight
