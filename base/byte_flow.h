#pragma once

#include <functional>
#include <string>

#include "base/result.h"

namespace vse {

// Returns the next bytes; an empty string at the end.
using ByteSource = std::function<Result<std::string>()>;
using ByteSink = std::function<Result<>(std::string_view)>;

// Gives `bytes`, and then what `rest` gives, if there is one.
ByteSource source_of(std::string bytes, ByteSource rest = {});
ByteSink sink_into(std::string& bytes);

// Reads to the end, or until there are more than `limit` bytes.
Result<std::string> read_until_past(const ByteSource& source, std::size_t limit);

}  // namespace vse
