#include "base/file.h"

#include <array>

#include "base/checksum.h"

namespace vse {

std::uint64_t FileStamp::digest(std::uint64_t seed) const {
  std::array<std::uint8_t, 16> bytes{};
  store_be(bytes, 0, 8, size);
  store_be(bytes, 8, 8, modified);
  return checksum(bytes, seed);
}

Result<FileStamp> File::stamp() {
  const std::uint64_t size_bytes = TRY(size());
  return FileStamp{size_bytes};
}

Result<Bytes> File::view(std::uint64_t offset, std::size_t length) {
  viewed_.resize(length);
  TRY(read(offset, viewed_));
  return Bytes(viewed_);
}

Result<ByteVector> read_whole_file(FileSystem& files, const std::string& path) {
  const auto file = TRY(files.open(path, OpenMode::read));
  const std::uint64_t size = TRY(file->size());
  ByteVector content(size);
  TRY(file->read(0, content));
  return content;
}

Result<> replace_whole_file(FileSystem& files, const std::string& path, Bytes content) {
  const std::string draft_path = path + ".new";
  const auto draft = TRY(files.open(draft_path, OpenMode::update_or_create));
  TRY(draft->write(0, content));
  TRY(draft->resize(content.size()));
  TRY(draft->sync());
  return files.rename(draft_path, path);
}

}  // namespace vse
