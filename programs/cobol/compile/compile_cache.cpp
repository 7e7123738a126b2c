#include "programs/cobol/compile/compile_cache.h"

#include <sys/stat.h>
#include <unistd.h>

#include <filesystem>

#include "base/checksum.h"
#include "base/file.h"
#include "base/temporary_folder.h"
#include "programs/native/interface/protocol.h"
#include "programs/native/process/process.h"

namespace vse::cobol {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view cache_signature = "VSEDCOB1";
constexpr std::size_t cache_header_bytes = 16;
constexpr std::uintmax_t cache_bytes_max = std::uintmax_t{1} << 30;

struct CacheEntry {
  std::string input;
  CompilerOutput output;

  auto fields() { return std::tie(input, output); }
};

std::string wanted_cache_folder() {
  for (const auto& [variable, below] :
       {std::pair{"VSE_CACHE", ""}, {"XDG_CACHE_HOME", "/vsed"}, {"HOME", "/.cache/vsed"}}) {
    const char* value = std::getenv(variable);
    if (value != nullptr && *value != '\0') return std::string(value) + below;
  }
  return fmt::format("{}/vsed-cache-{}", temporary_root(), geteuid());
}

// The cache holds code that will be run, so only the user may have access to it.
std::optional<fs::path> cache_folder() {
  const fs::path folder = fs::path(wanted_cache_folder()) / "cobol";
  std::error_code ignored;
  fs::create_directories(folder.parent_path(), ignored);
  mkdir(folder.c_str(), S_IRWXU);
  struct stat status {};
  const bool is_private = lstat(folder.c_str(), &status) == 0 && S_ISDIR(status.st_mode) &&
                          status.st_uid == geteuid() && (status.st_mode & (S_IWGRP | S_IWOTH)) == 0;
  return is_private ? std::optional(folder) : std::nullopt;
}

std::string entry_name(const std::string& input) {
  return fmt::format("{:016x}", checksum(bytes_of(input)));
}

// Removes the least recently used entries.
void prune(const fs::path& folder) {
  std::error_code failure;
  std::vector<std::tuple<fs::file_time_type, std::uintmax_t, fs::path>> entries;
  for (fs::directory_iterator each(folder, failure), end; !failure && each != end;
       each.increment(failure)) {
    std::error_code gone;
    const std::uintmax_t bytes = each->file_size(gone);
    if (!gone) entries.emplace_back(each->last_write_time(gone), bytes, each->path());
  }
  std::sort(entries.rbegin(), entries.rend());
  std::uintmax_t total = 0;
  for (const auto& [time, bytes, path] : entries) {
    total += bytes;
    if (total > cache_bytes_max) fs::remove(path, failure);
  }
}

}  // namespace

std::optional<CompilerOutput> find_compiled(const std::string& input) {
  const auto folder = cache_folder();
  if (!folder) return std::nullopt;
  const fs::path path = *folder / entry_name(input);
  const auto stored = read_whole_file(host_files(), path);
  if (!stored || stored->size() < cache_header_bytes ||
      !chars_of(*stored).starts_with(cache_signature))
    return std::nullopt;
  const Bytes body = Bytes(*stored).subspan(cache_header_bytes);
  auto entry = load_be(*stored, cache_signature.size(), 8) == checksum(body)
                   ? native::decoded<CacheEntry>(body)
                   : std::nullopt;
  if (!entry || entry->input != input) return std::nullopt;
  std::error_code ignored;
  fs::last_write_time(path, fs::file_time_type::clock::now(), ignored);
  return std::move(entry->output);
}

void keep_compiled(const std::string& input, const CompilerOutput& output) {
  const auto folder = cache_folder();
  if (!folder) return;
  const ByteVector body = native::encoded(CacheEntry{input, output});
  ByteVector stored = to_vector(bytes_of(cache_signature));
  stored.resize(cache_header_bytes);
  store_be(stored, cache_signature.size(), 8, checksum(body));
  append(stored, body);
  // If two processes write the same entry at once, the checksum detects the damage.
  if (replace_whole_file(host_files(Durability::scratch), *folder / entry_name(input), stored))
    prune(*folder);
}

}  // namespace vse::cobol
