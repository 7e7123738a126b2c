#include "base/whole_files.h"

#include <filesystem>

#include "base/checksum.h"
#include "base/line_decoder.h"
#include "base/text.h"

namespace vse {

namespace fs = std::filesystem;

namespace {

// Git may change the line ends of a recorded system's files.
std::string checked_heading(std::string_view heading, std::string rest) {
  std::erase(rest, '\r');
  return fmt::format("{}2, XXH3 {:016X}", heading, checksum(bytes_of(rest)));
}

}  // namespace

Result<std::string> read_text_file(const std::string& path, FileSystem& files) {
  constexpr std::size_t line_bytes_max = 1 << 24;
  const auto lines = decode_lines(chars_of(TRY(read_whole_file(files, path))), line_bytes_max);
  if (!lines) return fail(lines.error().fault, "{}: {}", path, lines.error().detail);
  std::string text;
  for (const std::string& line : *lines) text.append(line) += '\n';
  return text;
}

Result<std::string> read_bytes(const std::string& path) {
  return std::string(chars_of(TRY(read_whole_file(host_files(), path))));
}

Result<> write_bytes(const std::string& path, std::string_view bytes) {
  FileSystem& files = host_files(Durability::scratch);
  if (const fs::path folder = fs::path(path).parent_path(); !folder.empty())
    TRY(files.make_folder(folder));
  return replace_whole_file(files, path, bytes_of(bytes));
}

Result<> copy_host_file(const std::string& from, const std::string& to) {
  TRY(host_files(Durability::scratch).make_folder(fs::path(to).parent_path()));
  std::error_code failure;
  fs::copy_file(from, to, fs::copy_options::overwrite_existing, failure);
  if (!failure) fs::permissions(to, fs::perms::owner_write, fs::perm_options::add, failure);
  if (!failure) return {};
  return fail(Fault::host_io, "cannot copy {} to {}: {}", from, to, failure.message());
}

Result<bool> have_same_bytes(const std::string& left, const std::string& right) {
  const auto one = TRY(host_files().open(left, OpenMode::read));
  const auto other = TRY(host_files().open(right, OpenMode::read));
  const std::uint64_t size = TRY(one->size());
  if (size != TRY(other->size())) return false;
  return size == 0 || same_bytes(TRY(one->view(0, size)), TRY(other->view(0, size)));
}

Result<> write_checked_text(FileSystem& files, const std::string& path, std::string_view heading,
                            std::string_view rest) {
  const std::string text = fmt::format("{}\n{}", checked_heading(heading, std::string(rest)), rest);
  return replace_whole_file(files, path, bytes_of(text));
}

Result<std::string> read_checked_text(FileSystem& files, const std::string& path,
                                      std::string_view heading) {
  const std::string text(chars_of(TRY(read_whole_file(files, path))));
  const std::size_t end = std::min(text.find('\n'), text.size());
  const std::string_view found = trim(std::string_view(text).substr(0, end));
  std::string rest = text.substr(std::min(end + 1, text.size()));
  if (found == fmt::format("{}1", heading) || found == checked_heading(heading, rest)) return rest;
  if (!found.starts_with(fmt::format("{}2", heading))) {
    return fail(Fault::unsupported,
                "{} starts with '{}' in line 1, and this program reads versions 1 and 2", path,
                printable(found.substr(0, 40)));
  }
  return fail(Fault::damaged,
              "{} is damaged or was edited: it does not match the checksum in line 1. If the other "
              "lines are right, change that line to '{}1'",
              path, heading);
}

}  // namespace vse
