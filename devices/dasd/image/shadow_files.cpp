#include "devices/dasd/image/shadow_files.h"

#include <filesystem>
#include <map>

#include "devices/dasd/image/image_header.h"

namespace vse::devices {
namespace {

namespace fs = std::filesystem;

// From 1 to 8, or zero if `name` is not that of a shadow file of `base`.
std::size_t shadow_number(FileSystem& files, const fs::path& base, const fs::path& name) {
  const std::string stem = name.stem();
  const std::string prefix = base.stem().string() + '_';
  if (stem.size() != prefix.size() + 1 || !stem.starts_with(prefix)) return 0;
  // Images such as work.140 and work.141 differ only in the extension, as their shadow files do.
  if (name.extension() != base.extension() &&
      files.exists(fs::path(base).replace_extension(name.extension()))) {
    return 0;
  }
  return stem.back() >= '1' && stem.back() <= '8' ? stem.back() - '0' : 0;
}

}  // namespace

Result<std::vector<std::string>> find_shadow_files(FileSystem& files, const std::string& base) {
  const fs::path parent = fs::path(base).parent_path();
  std::map<std::size_t, std::string> found;
  for (const fs::path& folder : {parent, parent / "shadow"}) {
    const auto names = files.list(folder.empty() ? "." : folder.string());
    if (!names) continue;
    for (const std::string& name : *names) {
      const std::size_t number = shadow_number(files, base, name);
      const std::string path = folder / name;
      if (number == 0 || !TRY(has_shadow_signature(*TRY(files.open(path, OpenMode::read)))))
        continue;
      if (!found.emplace(number, path).second) {
        return fail(Fault::bad_request,
                    "{} and {} could both be shadow file {} of {}; move one away", found[number],
                    path, number, base);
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
