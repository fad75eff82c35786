#include "fuzz/target.hpp"
#include "image/reading/texel_formats.hpp"

/// DDS and KTX2.
void airlight::test::parse(const std::string& bytes, const Folder& /*folder*/) {
    (bytes.starts_with("DDS") ? read_dds_texture : read_ktx2_texture)(bytes);
}
