#include "tracer/walk/lanes.hpp"

#include <xsimd/xsimd.hpp>

namespace airlight {

// clang-format off
namespace lanes_1 { Kernels kernels(); }
namespace lanes_4 { Kernels kernels(); }
namespace lanes_8 { Kernels kernels(); }
namespace lanes_16 { Kernels kernels(); }
// clang-format on

Kernels widest_kernels([[maybe_unused]] int most_lanes) {
#if XSIMD_WITH_SSE2
    const auto available = xsimd::available_architectures();
    if (most_lanes >= 16 && available.avx512f != 0) return lanes_16::kernels();
    if (most_lanes >= 8 && available.avx2 != 0) return lanes_8::kernels();
#endif
#if XSIMD_WITH_SSE2 || XSIMD_WITH_NEON64
    if (most_lanes >= 4) return lanes_4::kernels();
#endif
    return lanes_1::kernels();
}

}  // namespace airlight
