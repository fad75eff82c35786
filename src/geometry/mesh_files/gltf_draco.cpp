#ifdef AIRLIGHT_DRACO
#include <draco/compression/decode.h>
#endif

#include "airlight/error.hpp"
#include "geometry/mesh_files/gltf_document.hpp"

namespace airlight::gltf {

#ifdef AIRLIGHT_DRACO
DracoMesh decode_draco(Document& document, const Json& primitive) {
    const Json& how = extension(primitive, "KHR_draco_mesh_compression");
    const std::string_view bytes = document.buffer_view(how.at("bufferView"));
    draco::DecoderBuffer buffer;
    buffer.Init(bytes.data(), bytes.size());
    const auto decoded = draco::Decoder().DecodeMeshFromBuffer(&buffer);
    if (!decoded.ok()) throw Error("its Draco data cannot be decoded: " + decoded.status().error_msg_string());
    const draco::Mesh& mesh = *decoded.value();

    DracoMesh result;
    for (draco::FaceIndex face(0); face < mesh.num_faces(); ++face) {
        for (const draco::PointIndex& corner : mesh.face(face)) result.indices.push_back(corner.value());
    }
    for (const auto& attribute : how.at("attributes").items()) {
        const draco::PointAttribute* source = mesh.GetAttributeByUniqueId(attribute.value().get<std::uint32_t>());
        if (source == nullptr) damaged("its Draco data lack an attribute");
        std::vector<float>& values = result.attributes[attribute.key()];
        values.resize(std::size_t{4} * mesh.num_points());
        for (draco::PointIndex point(0); point < mesh.num_points(); ++point)
            source->ConvertValue<float>(source->mapped_index(point), 4, &values[std::size_t{4} * point.value()]);
        const double normaliser =
            normaliser_of(document.item("accessors", primitive.at("attributes").at(attribute.key())));
        for (float& value : values) value /= source->normalized() ? 1 : static_cast<float>(normaliser);
    }
    return result;
}
#else
DracoMesh decode_draco(Document& /*document*/, const Json& /*primitive*/) {
    throw Error("it needs KHR_draco_mesh_compression, and this airlight was built without Draco");
}
#endif

}  // namespace airlight::gltf
