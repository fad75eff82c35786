#include "airlight/image.hpp"

#include <numeric>

#include "image/drawing.hpp"
#include "support/catch.hpp"
#include "support/folder.hpp"

namespace airlight::test {

TEST_CASE("a label is drawn", "[image]") {
    Picture picture = filled_picture(40, 20, {0, 0, 0});
    draw_text(picture, "+20%", 2, 15, Align::left);
    CHECK(*std::max_element(picture.rgb.begin(), picture.rgb.end()) > 128);
}

TEST_CASE("an EXR holds every value, error, depth and note exactly", "[image]") {
    using Names = std::vector<std::string>;
    Image image =
        Image::blank(3, 2, GENERATE(Names{"R", "G", "B"}, Names{"351.5nm", "550nm", "1020nm"}, Names{"550nm"}));
    std::iota(image.radiance.begin(), image.radiance.end(), 0.1F);
    std::iota(image.error.begin(), image.error.end(), 1e-20F);
    image.depth[1] = 1e9F;
    image.metadata = {{"scene", "a = \"é\"\n"}, {"seconds", 0.1}};
    image.layers = {{"order1", image.error, image.radiance}};
    const Folder folder;
    write_exr(image, folder / "a.exr");
    const Image again = read_image(folder / "a.exr");
    CHECK(again.channels == image.channels);
    CHECK(again.radiance == image.radiance);
    CHECK(again.error == image.error);
    CHECK(again.layers.at(0).name == "order1");
    CHECK(again.layers.at(0).values == image.error);
    CHECK(again.layers.at(0).error == image.radiance);
    CHECK(again.depth == image.depth);
    CHECK((again.metadata == image.metadata));
}

TEST_CASE("a file that is cut short, tone-mapped or no image is refused by name", "[image]") {
    const Folder folder;
    const Image image = Image::blank(64, 64, {"R", "G", "B"});
    write_exr(image, folder / "whole.exr");
    write_png(tone_map(image, 1), folder / "shown.png");
    const std::string whole = folder.read("whole.exr");
    CHECK_THROWS_WITH(read_image(folder.write("cut.exr", whole.substr(0, whole.size() - 40))), has("cut.exr"));
    CHECK_THROWS_WITH(read_image(folder.write("text.exr", "hello")), has("text.exr"));
    CHECK_THROWS_WITH(read_image(folder / "shown.png"), has("display values"));
}

TEST_CASE("exposure shows any level of light alike, and the sun does not sway it", "[image]") {
    const float level = GENERATE(1e-9F, 1.0F, 1e4F);
    Image image = Image::blank(10, 10, {"R", "G", "B"});
    std::fill(image.radiance.begin(), image.radiance.end(), level);
    std::fill_n(image.radiance.begin(), 3, 1e5F * level);
    const Picture picture = tone_map(image, automatic_exposure(image));
    CHECK(picture.rgb.front() == 255);
    CHECK((picture.rgb.back() > 120 && picture.rgb.back() < 170));
}

}  // namespace airlight::test
