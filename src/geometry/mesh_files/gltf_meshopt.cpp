#include <meshoptimizer.h>

#include "geometry/mesh_files/gltf_document.hpp"

namespace airlight::gltf {

std::string decode_meshopt(std::string_view bytes, const Json& how) {
    constexpr double most_compression = 256;
    const auto mode = how.at("mode").get<std::string>();
    const std::string filter = how.value("filter", "NONE");
    const auto claimed = std::pair(how.at("count").get<double>(), how.at("byteStride").get<double>());
    if (!(claimed.first >= 0 && claimed.second >= 2 && claimed.second <= 256 &&
          claimed.first * claimed.second <= most_compression * static_cast<double>(bytes.size()))) {
        damaged("a compressed view has the wrong size");
    }
    const auto count = static_cast<std::size_t>(claimed.first);
    const auto stride = static_cast<std::size_t>(claimed.second);
    std::string decoded(count * stride + 16, 0);  // the spare bytes put it on the heap, where it is aligned
    const auto* source = reinterpret_cast<const unsigned char*>(bytes.data());
    const bool is_index = stride == 2 || stride == 4;
    int status = -1;
    if (mode == "ATTRIBUTES" && stride % 4 == 0)
        status = meshopt_decodeVertexBuffer(decoded.data(), count, stride, source, bytes.size());
    if (mode == "TRIANGLES" && is_index && count % 3 == 0)
        status = meshopt_decodeIndexBuffer(decoded.data(), count, stride, source, bytes.size());
    if (mode == "INDICES" && is_index)
        status = meshopt_decodeIndexSequence(decoded.data(), count, stride, source, bytes.size());
    if (status != 0) damaged("a view cannot be decompressed");
    if (filter == "OCTAHEDRAL" && (stride == 4 || stride == 8)) {
        meshopt_decodeFilterOct(decoded.data(), count, stride);
    } else if (filter == "QUATERNION" && stride == 8) {
        meshopt_decodeFilterQuat(decoded.data(), count, stride);
    } else if (filter == "EXPONENTIAL" && stride % 4 == 0) {
        meshopt_decodeFilterExp(decoded.data(), count, stride);
    } else if (filter != "NONE") {
        damaged("a compressed view has the wrong filter");
    }
    decoded.resize(count * stride);
    return decoded;
}

}  // namespace airlight::gltf
