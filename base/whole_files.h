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

// Text files of our own. The first line is `heading`, the version 2, and the checksum of the rest,
// without its carriage returns. Version 1 has no checksum. Reading gives the rest.
Result<> write_checked_text(FileSystem& files, const std::string& path, std::string_view heading,
                            std::string_view rest);
Result<std::string> read_checked_text(FileSystem& files, const std::string& path,
                                      std::string_view heading);

}  // namespace vse
