#pragma once

#include <string>

namespace vse {

std::string absolute_path(const std::string& path);
// `path` if it starts with a slash, and otherwise that path in `folder`.
std::string path_within(const std::string& folder, const std::string& path);
std::string file_name_of(const std::string& path);
// Makes `text` safe as a single file name: other characters become %XX.
std::string safe_file_name(std::string_view text);
bool is_folder(const std::string& path);

// Two processes get the same text only if `path` leads both to the same file, or to the same folder
// without that file. They may differ if one has mounts of its own, such as systemd's private /tmp.
std::string path_identity(const std::string& path);

}  // namespace vse
