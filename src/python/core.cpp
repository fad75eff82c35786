#include <algorithm>
#include <atomic>

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/function.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/variant.h>
#include <nanobind/stl/vector.h>

#include "airlight/converge.hpp"
#include "airlight/error.hpp"
#include "airlight/import.hpp"
#include "airlight/merge.hpp"
#include "airlight/rays.hpp"
#include "airlight/reference_tables.hpp"
#include "airlight/validate.hpp"
#include "files/shader_file.hpp"
#include "image/reliability.hpp"

/// The public C++ API, nearly as it is. The package beside this file gives it a Python shape.
namespace airlight {
namespace {

namespace nb = nanobind;
namespace fs = std::filesystem;
using NoGil = nb::call_guard<nb::gil_scoped_release>;

/// Work runs on other threads than Python's main one, which watches it through this and may stop it.
struct Control {
    std::atomic<double> fraction = 0;
    std::atomic<bool> stopped = false;
};

/// A view of memory that `owner` keeps alive.
template <class T>
nb::object view_of(T* values, std::initializer_list<std::size_t> shape, nb::handle owner) {
    return nb::cast(nb::ndarray<nb::numpy, T>(values, shape, owner), nb::rv_policy::reference);
}

nb::object plane_of(Image& image, std::vector<float>& values) {
    return view_of(
        values.data(),
        {static_cast<std::size_t>(image.height), static_cast<std::size_t>(image.width), image.channels.size()},
        nb::find(image));
}

using Flags = nb::ndarray<const bool, nb::ndim<2>, nb::c_contig, nb::device::cpu>;

std::optional<Mask> mask_of(const std::optional<Flags>& flags) {
    if (!flags) return std::nullopt;
    return Mask{static_cast<int>(flags->shape(1)),
                static_cast<int>(flags->shape(0)),
                {flags->data(), flags->data() + flags->size()}};
}

/// A plane that an image may lack goes to Python and back as a copy.
template <class T>
nb::bytes bytes_of(const std::vector<T>& plane) {
    return nb::bytes(plane.data(), plane.size() * sizeof(T));
}

template <class T>
void assign_plane(const Image& image, std::vector<T>& plane, const nb::bytes& bytes) {
    if (bytes.size() != 0 && bytes.size() != image.pixel_count() * sizeof(T))
        throw Error("give one value for each pixel");
    plane.resize(bytes.size() / sizeof(T));
    std::copy_n(bytes.c_str(), bytes.size(), reinterpret_cast<char*>(plane.data()));
}

void bind_images(nb::module_& module) {
    nb::class_<Picture>(module, "Picture")
        .def_prop_ro("rgb",
                     [](Picture& self) {
                         return view_of(
                             self.rgb.data(),
                             {static_cast<std::size_t>(self.height), static_cast<std::size_t>(self.width), 3},
                             nb::find(self));
                     })
        .def("save", &write_png, NoGil());
    nb::class_<Image>(module, "Image")
        .def_static(
            "blank",
            [](int width, int height, std::vector<std::string> channels, const std::vector<std::string>& layers) {
                Image image = Image::blank(width, height, std::move(channels));
                for (const std::string& name : layers) image.layers.push_back({name, image.radiance, image.error});
                return image;
            })
        .def_static("read", &read_image_layer, NoGil())
        .def_ro("warnings", &Image::warnings)
        .def("save", &write_exr, NoGil())
        .def(
            "tone_map",
            [](const Image& self, double factor) { return tone_map(self, factor * automatic_exposure(self)); }, NoGil())
        .def(
            "polarisation_picture",
            [](const Image& self, bool angle) {
                return polarisation_picture(self, angle ? Polarisation::angle : Polarisation::degree);
            },
            NoGil())
        .def("exposure", &automatic_exposure, NoGil())
        .def_ro("channels", &Image::channels)
        .def_rw("metadata", &Image::metadata)
        .def_prop_ro("radiance", [](Image& self) { return plane_of(self, self.radiance); })
        .def_prop_ro("error", [](Image& self) { return plane_of(self, self.error); })
        .def_prop_ro("depth",
                     [](Image& self) {
                         return view_of(self.depth.data(),
                                        {static_cast<std::size_t>(self.height), static_cast<std::size_t>(self.width)},
                                        nb::find(self));
                     })
        .def_prop_rw(
            "reliable", [](const Image& self) { return bytes_of(self.reliable); },
            [](Image& self, const nb::bytes& flags) { assign_plane(self, self.reliable, flags); })
        .def_prop_rw(
            "has_data", [](const Image& self) { return bytes_of(self.has_data); },
            [](Image& self, const nb::bytes& flags) { assign_plane(self, self.has_data, flags); })
        .def_prop_rw(
            "skewness", [](const Image& self) { return bytes_of(self.skewness); },
            [](Image& self, const nb::bytes& values) { assign_plane(self, self.skewness, values); })
        .def_prop_rw(
            "samples", [](const Image& self) { return bytes_of(self.samples); },
            [](Image& self, const nb::bytes& values) { assign_plane(self, self.samples, values); })
        .def_prop_ro("layers", [](Image& self) {
            nb::dict layers;
            for (Layer& layer : self.layers)
                layers[layer.name.c_str()] = nb::make_tuple(plane_of(self, layer.values), plane_of(self, layer.error));
            return layers;
        });
}

void bind_results(nb::module_& module) {
    nb::class_<Layer>(module, "Layer")
        .def_ro("name", &Layer::name)
        .def_ro("values", &Layer::values)
        .def_ro("error", &Layer::error);
    nb::class_<ProbeValue>(module, "ProbeValue")
        .def_ro("name", &ProbeValue::name)
        .def_ro("radiance", &ProbeValue::radiance)
        .def_ro("std_error", &ProbeValue::std_error)
        .def_ro("samples", &ProbeValue::samples)
        .def_ro("reliable", &ProbeValue::reliable)
        .def_ro("layers", &ProbeValue::layers);
    module.def("unreliable_warning", [](std::size_t count) { return unreliable_warning(count, "pixels"); });
    nb::class_<Merger>(module, "Merger").def(nb::init<>()).def("add", &Merger::add).def("result", &Merger::result);
}

void bind_renderers(nb::module_& module) {
    nb::enum_<Estimator>(module, "Estimator").value("fast", Estimator::fast).value("plain", Estimator::plain);
    nb::class_<Control>(module, "Control")
        .def(nb::init<>())
        .def_prop_ro("fraction", [](const Control& self) { return self.fraction.load(); })
        .def("stop", [](Control& self) { self.stopped = true; });
    nb::class_<Sampling>(module, "Sampling")
        .def(
            "__init__",
            [](Sampling* self, Control& control, std::optional<std::uint64_t> spp, std::optional<double> error,
               std::optional<double> seconds, std::uint64_t seed, int threads, std::pair<int, int> shard) {
                const auto report = [&control](const Progress& progress) {
                    control.fraction = progress.fraction;
                    return !control.stopped;
                };
                new (self) Sampling{spp, error, seconds, seed, threads, {shard.first, shard.second}, report};
            },
            nb::keep_alive<1, 2>(), nb::arg(), nb::arg().none(), nb::arg().none(), nb::arg().none(), nb::arg(),
            nb::arg(), nb::arg());
    module.def(
        "render",
        [](const Scene& scene, Estimator estimator, const Sampling& sampling, const fs::path& checkpoint, bool resume) {
            ReferenceImage traced =
                ReferenceRenderer(scene, estimator).render(sampling, {.file = checkpoint, .resume = resume});
            return std::pair(std::move(traced.image), warnings_of(traced.outcome, "pixels"));
        },
        NoGil());
    module.def(
        "probe",
        [](const Scene& scene, Estimator estimator, const Sampling& sampling) {
            const ReferenceProbes traced = ReferenceRenderer(scene, estimator).probe(sampling);
            return std::tuple(traced.channels, traced.probes, traced.outcome.seconds,
                              warnings_of(traced.outcome, "probes"));
        },
        NoGil());
    nb::class_<RealtimeRenderer>(module, "RealtimeRenderer")
        .def("__init__",
             [](RealtimeRenderer* self, const std::string& device, const fs::path& shaders) {
                 new (self) RealtimeRenderer({.device = device, .shaders = shaders});
             })
        .def(
            "render",
            [](RealtimeRenderer& self, const Scene& scene, bool in_sequence) {
                RealtimeImage drawn = in_sequence ? self.render_next(scene) : self.render(scene);
                for (const PassTime& pass : drawn.report.passes)
                    drawn.image.metadata["milliseconds." + pass.name] = pass.milliseconds;
                return std::pair(std::move(drawn.image), drawn.report.warnings);
            },
            NoGil())
        .def(
            "bake",
            [](RealtimeRenderer& self, const Scene& scene, const fs::path& folder, bool hlsl, bool metal) {
                return self.bake(scene, folder, {hlsl, metal});
            },
            NoGil())
        .def(
            "probe",
            [](RealtimeRenderer& self, const Scene& scene) {
                const RealtimeProbes drawn = self.probe(scene);
                return std::tuple(drawn.channels, drawn.probes, drawn.report.seconds, drawn.report.warnings);
            },
            NoGil());
}

void bind_analysis(nb::module_& module) {
    module.def(
        "compare",
        [](const Image& reference, Image test, double tolerance, const std::optional<Flags>& mask,
           const std::optional<Flags>& ignore, bool ignore_edges, std::optional<double> scale, bool flip,
           const std::vector<std::string>& regions) {
            const double divisor = adapt_capture(test, reference, {scale.value_or(1), !scale, flip});
            const Comparison comparison =
                compare(reference, test, {tolerance, mask_of(mask), mask_of(ignore), ignore_edges, false, regions});
            return std::tuple(to_json(comparison), divisor,
                              difference_picture(reference, test, difference_scale(comparison)));
        },
        NoGil(), nb::arg(), nb::arg(), nb::arg(), nb::arg().none(), nb::arg().none(), nb::arg(), nb::arg().none(),
        nb::arg(), nb::arg());
    nb::class_<CapturedView>(module, "CapturedView")
        .def("__init__",
             [](CapturedView* self, const Scene& scene, const Image& capture) {
                 new (self) CapturedView{"", scene, capture};
             })
        .def_rw("name", &CapturedView::name);
    module.def("choose_views", &choose_views);
    module.def(
        "diagnose",
        [](const std::vector<CapturedView>& views, const Sampling& sampling, std::optional<double> scale, bool flip,
           const std::vector<std::string>& regions) {
            return to_json(diagnose(views, {{scale.value_or(1), !scale, flip}, regions, sampling}));
        },
        NoGil(), nb::arg(), nb::arg(), nb::arg().none(), nb::arg(), nb::arg());
    module.def(
        "converge",
        [](const Scene& scene, Estimator estimator, const Sampling& sampling, int runs, bool camera,
           const Image* reference) {
            const Convergence found = converge(
                scene,
                {estimator, sampling, runs, camera, reference != nullptr ? std::optional(*reference) : std::nullopt});
            return std::pair(to_json(found), plot(found));
        },
        NoGil(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg().none());
    module.def(
        "validate",
        [](const std::vector<fs::path>& inputs, const Sampling& sampling, const fs::path& output,
           const fs::path& references, const fs::path& images, const fs::path& shaders, std::optional<double> tolerance,
           bool update, bool accept, bool explain, std::optional<double> scale, bool flip,
           const std::vector<std::string>& regions, const std::vector<std::string>& sweeps) {
            return to_json(validate(inputs, {.output = output,
                                             .references = references,
                                             .images = images,
                                             .capture = {scale.value_or(1), !scale, flip},
                                             .tolerance = tolerance,
                                             .update = update,
                                             .accept = accept,
                                             .explain = explain,
                                             .sampling = sampling,
                                             .device = {.shaders = shaders},
                                             .ignore_regions = regions,
                                             .sweeps = sweeps}));
        },
        NoGil(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg().none(), nb::arg(),
        nb::arg(), nb::arg(), nb::arg().none(), nb::arg(), nb::arg(), nb::arg());
}

void bind_tables_and_rays(nb::module_& module) {
    nb::enum_<TableMapping>(module, "TableMapping")
        .value("hillaire", TableMapping::hillaire)
        .value("bruneton", TableMapping::bruneton)
        .value("unreal", TableMapping::unreal)
        .value("bevy", TableMapping::bevy);
    nb::enum_<TableContent>(module, "TableContent")
        .value("transmittance", TableContent::transmittance)
        .value("multiple_scattering", TableContent::multiple_scattering)
        .value("irradiance", TableContent::irradiance)
        .value("radiance", TableContent::radiance);
    module.def(
        "true_table",
        [](const Scene& scene, TableContent content, bool per_sun, std::array<int, 3> size,
           const std::vector<std::array<double, 5>>& rays, const Sampling& sampling) {
            DescribedTable table{"the table", content, per_sun || content == TableContent::multiple_scattering, size};
            for (const std::array<double, 5>& ray : rays) table.texels.push_back(texel_ray(scene, table.name, ray));
            ReferenceTables traced = trace_tables(scene, {.sampling = sampling, .own = {table}});
            return std::pair(std::move(traced.tables.at(table.name)), traced.warnings);
        },
        NoGil());
    module.def(
        "bake_reference",
        [](const Scene& scene, const fs::path& folder, TableMapping mapping,
           const std::map<std::string, std::vector<int>>& tables, const Sampling& sampling, double max_sun_zenith_deg) {
            const BakedFiles baked = bake_reference(scene, folder, {mapping, tables, sampling, max_sun_zenith_deg});
            return std::pair(baked.files, baked.warnings);
        },
        NoGil());
    module.def("camera_rays", [](const Scene& scene, int samples) {
        const CameraRays rays = camera_rays(scene, samples);
        return nb::make_tuple(rays.width, rays.height, bytes_of(rays.origins), bytes_of(rays.directions),
                              bytes_of(rays.covered), rays.sun);
    });
}

}  // namespace
}  // namespace airlight

NB_MODULE(_core, module) {
    using namespace airlight;
    nb::set_leak_warnings(false);  // a renderer may still be cached when Python ends
    const nb::exception<Error> error(module, "Error");
    error.attr("__module__") = "airlight";
    module.attr("version") = AIRLIGHT_VERSION;
    nb::class_<Scene>(module, "Scene")
        .def_static("parse", &parse_scene)
        .def("to_toml", [](const Scene& self) { return to_toml(self); })
        .def_ro("warnings", &Scene::warnings);
    module.def("read_scene_text", &read_scene_text);
    module.def("scene_at_frame", &scene_at_frame);
    module.def("import_file", [](const fs::path& file) {
        Imported imported = import_file(file);
        return std::pair(std::move(imported.scene), std::move(imported.notes));
    });
    module.def("is_shader_file", &is_shader_file);
    module.def("write_scene", &write_scene);
    bind_images(module);
    bind_results(module);
    bind_renderers(module);
    bind_analysis(module);
    bind_tables_and_rays(module);
}
