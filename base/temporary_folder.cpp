#include "base/temporary_folder.h"

#include <cstdlib>
#include <filesystem>

namespace vse {

std::string temporary_root() {
  const char* folder = std::getenv("TMPDIR");
  if (folder == nullptr || *folder == 0) return "/tmp";
  std::error_code failure;
  const std::string whole = std::filesystem::absolute(folder, failure);
  return failure ? folder : whole;
}

Result<TemporaryFolder> TemporaryFolder::make(std::string_view prefix) {
  const std::string root = temporary_root();
  std::string path = fmt::format("{}/{}-XXXXXX", root, prefix);
  if (::mkdtemp(path.data()) == nullptr)
    return system_failure("cannot make a temporary folder (TMPDIR says where) in " + root);
  return TemporaryFolder(std::move(path));
}

void TemporaryFolder::remove() const {
  std::error_code ignored;
  if (!path_.empty()) std::filesystem::remove_all(path_, ignored);
}

}  // namespace vse
