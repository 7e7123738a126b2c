#include "daemon/cli/images/image_files.h"

#include <unistd.h>

#include <filesystem>

#include "base/paths.h"
#include "base/text.h"
#include "daemon/system/folder_lock.h"

namespace vse::daemon {

Result<const CodePage*> chosen_code_page(const Invocation& invocation) {
  return CodePage::find(narrow<unsigned>(invocation.number("code-page")));
}

Result<> make_new_file(const Invocation& invocation, const std::string& path,
                       const std::function<Result<>(const std::string& draft)>& fill) {
  FileSystem& files = host_files();
  std::optional<Descriptor> system;
  if (files.exists(path)) {
    if (!invocation.has("force")) {
      return fail(Fault::bad_request, "{} exists; choose another name, or add --force", path);
    }
    // Fails for a device or a pipe, which the final rename would replace with a file.
    TRY(files.open(path, OpenMode::read));
    system = TRY(lock_enclosing_system(path));
  }
  const std::filesystem::path name(path);
  const std::string draft =
      name.parent_path() / fmt::format("unfinished-{}-{}", ::getpid(), name.filename().string());
  auto made = fill(draft);
  if (made) made = files.rename(draft, path);
  if (made) return {};
  std::ignore = files.remove(draft);
  Error error = made.error();
  const std::size_t at = error.detail.find(draft);
  if (at != std::string::npos) error.detail.replace(at, draft.size(), path);
  return error;
}

Result<std::optional<Descriptor>> lock_enclosing_system(const std::string& image) {
  FileSystem& files = host_files();
  // A system keeps its images in its folder, or in one just below.
  std::filesystem::path folder = std::filesystem::path(absolute_path(image)).parent_path();
  if (!files.exists(folder / "vse.yaml")) folder = folder.parent_path();
  if (!files.exists(folder / "vse.yaml")) return std::nullopt;
  auto lock = TRY(try_to_lock_folder(folder));
  if (!lock) {
    return fail(Fault::bad_request, "{} belongs to the system in {}, which is running", image,
                folder.string());
  }
  if (TRY(needs_recovery(folder))) {
    return fail(Fault::bad_request,
                "{0} belongs to the system in {1}, which did not stop cleanly (`vse jobs --system "
                "{1}` recovers it)",
                image, folder.string());
  }
  return lock;
}

std::string label_date_text(OrdinalDate date) {
  return date == OrdinalDate{} ? "" : fmt::format("{}/{:03}", date.year, date.day);
}

bool names_writable_tape(const std::string& path) {
  return upper(path).ends_with(".AWS") || upper(path).ends_with(".HET");
}

Result<TapeSurvey> survey_with_progress(devices::Reel& reel, const CodePage& code_page,
                                        Terminal& terminal) {
  Progress progress(terminal, "MB read");
  return survey_tape(reel, code_page, [&](std::uint64_t bytes) { progress.report(bytes >> 20); });
}

}  // namespace vse::daemon
