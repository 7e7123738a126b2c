#include "base/paths.h"

#include <fmt/core.h>
#include <sys/stat.h>

#include <filesystem>

#include "base/bytes.h"

namespace vse {

std::string absolute_path(const std::string& path) {
  std::error_code error;
  const auto whole =
      std::filesystem::weakly_canonical(std::filesystem::absolute(path, error), error);
  std::string text = error ? path : whole.string();
  if (text.size() > 1 && text.ends_with('/')) text.pop_back();
  return text;
}

std::string path_within(const std::string& folder, const std::string& path) {
  return path.starts_with('/') ? path : folder + '/' + path;
}

std::string file_name_of(const std::string& path) { return std::filesystem::path(path).filename(); }

std::string safe_file_name(std::string_view text) {
  std::string name;
  for (const std::uint8_t byte : bytes_of(text)) {
    const auto letter = static_cast<char>(byte);
    const bool stays =
        (letter >= 'A' && letter <= 'Z') || (letter >= 'a' && letter <= 'z') ||
        (letter >= '0' && letter <= '9') ||
        std::string_view(name.empty() ? "$#@_" : "$#@_.-").find(letter) != std::string_view::npos;
    name += stays ? std::string(1, letter) : fmt::format("%{:02X}", byte);
  }
  return name;
}

bool is_folder(const std::string& path) {
  std::error_code ignored;
  return std::filesystem::is_directory(path, ignored);
}

std::string path_identity(const std::string& path) {
  struct stat status {};
  if (::stat(path.c_str(), &status) == 0)
    return fmt::format("file-{}-{}", status.st_dev, status.st_ino);
  const std::filesystem::path folder = std::filesystem::path(path).parent_path() / ".";
  if (::stat(folder.c_str(), &status) != 0) return "none";
  return fmt::format("folder-{}-{}", status.st_dev, status.st_ino);
}

}  // namespace vse
