#pragma once

#include "airlight/reference.hpp"
#include "suite/table_layouts.hpp"

namespace airlight {

/// The path tracer's value for each texel, with its error bar. `sky` is a bare atmosphere. With no limit, each kind of
/// table has its own count of samples.
Image trace_table(const Scene& sky, const TableLayout& layout, const Sampling& sampling);

}  // namespace airlight
