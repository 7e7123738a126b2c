#include "base/byte_flow.h"

#include <utility>

namespace vse {

ByteSource source_of(std::string bytes, ByteSource rest) {
  return [front = std::move(bytes), more = std::move(rest)]() mutable -> Result<std::string> {
    if (front.empty() && more) return more();
    return std::exchange(front, {});
  };
}

ByteSink sink_into(std::string& bytes) {
  return [&bytes](std::string_view piece) -> Result<> {
    bytes += piece;
    return {};
  };
}

Result<std::string> read_until_past(const ByteSource& source, std::size_t limit) {
  std::string bytes;
  for (std::string piece; bytes.size() <= limit && !(piece = TRY(source())).empty();)
    bytes += piece;
  return bytes;
}

}  // namespace vse
