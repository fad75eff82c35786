#pragma once

#include <array>
#include <cstdint>
#include <string>

#include <fmt/format.h>

namespace airlight::test {

template <class T>
std::string raw(const T& value) {
    return {reinterpret_cast<const char*>(&value), sizeof(value)};
}

/// The triangle (0, 0, 0), (x, 0, 0), (0, 1, 0), as each format has it.
inline std::string triangle_bytes(float x = 1) { return raw(std::array<float, 9>{0, 0, 0, x, 0, 0, 0, 1, 0}); }

inline std::string triangle_ply(const std::string& encoding, float x = 1) {
    return "ply\nformat " + encoding +
           " 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z\n"
           "element face 1\nproperty list uchar int vertex_indices\nend_header\n" +
           (encoding == "ascii" ? fmt::format("0 0 0\n{} 0 0\n0 1 0\n3 0 1 2\n", x)
                                : triangle_bytes(x) + '\3' + raw(std::array{0, 1, 2}));
}

/// It is scaled by 2 in a node, whose parent moves it to (10, 20, 30). `png` is a texture to embed.
inline std::string triangle_glb(float x = 1, const std::string& png = "") {
    std::string data = triangle_bytes(x) + raw(std::array<float, 6>{0, 0, 1, 0, 0, 1}) + png;
    std::string json = fmt::format(
        R"({{"asset": {{"version": "2.0"}}, "scene": 0, "scenes": [{{"nodes": [0]}}],
        "nodes": [{{"translation": [10, 20, 30], "children": [1]}}, {{"scale": [2, 2, 2], "mesh": 0}}],
        "meshes": [{{"primitives": [{{"attributes": {{"POSITION": 0, "TEXCOORD_0": 1}}, "material": 0}}]}}],
        "materials": [{{"alphaMode": "BLEND", "emissiveFactor": [0, 0, 1], "pbrMetallicRoughness": {{{}
            "baseColorFactor": [0.5, 0.25, 1, 0.75], "metallicFactor": 0.5, "roughnessFactor": 0.25}}}}],{}
        "accessors": [{{"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3"}},
                      {{"bufferView": 0, "byteOffset": 36, "componentType": 5126, "count": 3, "type": "VEC2"}}],
        "bufferViews": [{{"buffer": 0, "byteLength": 60}}, {{"buffer": 0, "byteOffset": 60, "byteLength": {}}}],
        "buffers": [{{"byteLength": {}}}]}})",
        png.empty() ? "" : R"("baseColorTexture": {"index": 0},)",
        png.empty() ? "" : R"("textures": [{"source": 0}], "images": [{"bufferView": 1, "mimeType": "image/png"}],)",
        png.size(), data.size());
    json.resize((json.size() + 3) / 4 * 4, ' ');
    data.resize((data.size() + 3) / 4 * 4);
    const auto size = [](std::size_t bytes) { return raw(static_cast<std::uint32_t>(bytes)); };
    return "glTF" + size(2) + size(28 + json.size() + data.size()) + size(json.size()) + "JSON" + json +
           size(data.size()) + std::string("BIN\0", 4) + data;
}

}  // namespace airlight::test
