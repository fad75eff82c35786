#include "image/base64.hpp"

#include <OpenImageIO/strutil.h>

namespace airlight {

std::string to_base64(std::string_view bytes) { return OIIO::Strutil::base64_encode({bytes.data(), bytes.size()}); }

}  // namespace airlight
