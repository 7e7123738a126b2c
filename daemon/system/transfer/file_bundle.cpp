#include "daemon/system/transfer/file_bundle.h"

#include "base/text.h"

namespace vse::daemon {

std::string bundle_entry(const BundledFile& file) {
  return fmt::format("{} {}\n{}", file.content.size(), file.name, file.content);
}

Result<> read_bundle(const ByteSource& source, const std::function<Result<>(BundledFile)>& take) {
  constexpr std::size_t heading_bytes_max = 100;
  const std::string whole = TRY(read_until_past(source, bundle_bytes_max));
  if (whole.size() > bundle_bytes_max)
    return fail(Fault::bad_request, "the files may have {} MB in all", bundle_bytes_max >> 20);
  for (std::string_view rest = whole; !rest.empty();) {
    const std::size_t end = rest.substr(0, heading_bytes_max).find('\n');
    const std::vector<std::string_view> words =
        split(rest.substr(0, std::min(end, heading_bytes_max)), ' ');
    const auto length = words.size() == 2 ? parse_number(words[0]) : std::nullopt;
    if (end == std::string_view::npos || !length)
      return fail(Fault::bad_request, "byte {} of the body starts no line with a length and a name",
                  whole.size() - rest.size());
    rest.remove_prefix(end + 1);
    if (*length > rest.size())
      return fail(Fault::bad_request, "the body ends inside {}", printable(words[1]));
    TRY(take({std::string(words[1]), std::string(rest.substr(0, *length))}));
    rest.remove_prefix(*length);
  }
  return {};
}

}  // namespace vse::daemon
