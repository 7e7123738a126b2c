#include "devices/dasd/image/shadow_files.h"

#include <filesystem>
#include <map>
#include <set>

#include "base/paths.h"
#include "devices/dasd/image/image_header.h"

namespace vse::devices {
namespace {

namespace fs = std::filesystem;

// From 1 to 8, or zero if `name` is not that of a shadow file of `base`.
std::size_t shadow_number(FileSystem& files, const fs::path& base, const fs::path& name) {
  const std::string stem = name.stem();
  if (stem.empty()) return 0;
  const std::string prefix = stem.substr(0, stem.size() - 1);
  if (prefix != base.stem().string() && prefix != base.stem().string() + '_') return 0;
  // Images such as work.140 and work.141 differ only in the extension, as their shadow files do.
  if (name.extension() != base.extension() &&
      files.exists(fs::path(base).replace_extension(name.extension()))) {
    return 0;
  }
  return stem.back() >= '1' && stem.back() <= '8' ? stem.back() - '0' : 0;
}

// Hercules' configuration says where they are, so these are the places that its manual and
// ready-made systems use.
std::vector<fs::path> shadow_folders(const fs::path& base) {
  const fs::path parent = base.parent_path();
  return {parent, parent / "shadow", parent / "shadows", parent / "../shadow",
          parent / "../shadows"};
}

fs::path without_links(const fs::path& path) {
  std::error_code error;
  const fs::path target = fs::canonical(path, error);
  return error ? path.lexically_normal() : target;
}

}  // namespace

Result<std::vector<std::string>> find_shadow_files(FileSystem& files, const std::string& base) {
  std::vector<std::pair<fs::path, fs::path>> places;  // a name of the base, and a folder
  for (const fs::path& name : std::set{fs::path(base), without_links(base)}) {
    for (const fs::path& folder : shadow_folders(name)) places.emplace_back(name, folder);
  }
  std::map<std::size_t, std::string> found;
  for (const auto& [base_name, folder] : places) {
    const auto names = files.list(folder.empty() ? "." : folder.string());
    for (const std::string& name : names ? *names : std::vector<std::string>{}) {
      const std::size_t number = shadow_number(files, base_name, name);
      const std::string path = folder / name;
      if (number == 0 || is_folder(path)) continue;
      if (!TRY(has_shadow_signature(*TRY(files.open(path, OpenMode::read))))) continue;
      const std::string& first = found.emplace(number, path).first->second;
      if (without_links(first) != without_links(path)) {
        return fail(Fault::bad_request,
                    "{} and {} could both be shadow file {} of {}; move one away", first, path,
                    number, base);
      }
    }
  }
  std::vector<std::string> paths;
  for (const auto& [number, path] : found) {
    if (number != paths.size() + 1) {
      return fail(Fault::damaged, "{} has the shadow file {}, but number {} before it is missing",
                  base, path, paths.size() + 1);
    }
    paths.push_back(path);
  }
  return paths;
}

}  // namespace vse::devices
