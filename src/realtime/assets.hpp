#pragma once

#include <string>
#include <vector>

#include "geometry/model.hpp"
#include "realtime/environment_image.hpp"
#include "realtime/gpu/raster.hpp"
#include "realtime/mesh_rays.hpp"
#include "realtime/scenery_parameters.hpp"

namespace airlight {

/// What a scene's files hold, on the GPU. It is read again only when the meshes or the images change.
class Assets {
public:
    explicit Assets(gpu::Device& device)
        : positions(device), attributes(device), indices(device), colour_texels(device), environment_texels(device) {}

    void load(const Scene& scene);

    /// Changes whenever what is loaded does.
    const std::string& fingerprint() const { return loaded_; }

    /// Made at first need. Null if there are no meshes.
    const MeshRays* rays();

    /// The meshes are searched only if their box is overhead.
    bool is_under_roof(const Vec3& point, const Vec3& up);

    Model model;  ///< With its instances in the order of their parts
    bool opaque = true;
    std::vector<gpu::Draw> draws;
    std::vector<shader::Sheet> textures;
    shader::Sheet panorama;        ///< The skybox, or the image of the environment
    shader::Sheet small_panorama;  ///< Coarse enough that the sky light's capture meets every texel
    EnvironmentImage environment;

    gpu::Buffer positions;
    gpu::Buffer attributes;
    gpu::Buffer indices;
    gpu::Buffer colour_texels;
    gpu::Buffer environment_texels;

private:
    void upload_geometry();
    void upload_textures();
    void upload_environment(const Scene& scene);

    std::string loaded_;
    std::optional<MeshRays> rays_;
};

}  // namespace airlight
