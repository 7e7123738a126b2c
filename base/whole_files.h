#pragma once

#include "base/file.h"

namespace vse {

// Returns the text in UTF-8 with LF line ends, whatever the file's encoding.
Result<std::string> read_text_file(const std::string& path, FileSystem& files = host_files());
Result<std::string> read_bytes(const std::string& path);
// Makes its folder too.
Result<> write_bytes(const std::string& path, std::string_view bytes);
// The copy is writable, even if the original is not.
Result<> copy_host_file(const std::string& from, const std::string& to);
Result<bool> have_same_bytes(const std::string& left, const std::string& right);

// An Error unless the first line of `text`, which was read from `path`, is `heading` and `version`.
Result<> check_heading(const std::string& path, std::string_view text, std::string_view heading,
                       std::string_view version);

}  // namespace vse
