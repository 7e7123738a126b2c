#include "tests/support/tape_formats.h"

#include <bzlib.h>
#include <zlib.h>

#include <utility>

namespace vse::test {
namespace {

std::string little_endian(std::uint64_t value, std::size_t width) {
  ByteVector field(width);
  store_le(field, 0, width, value);
  return std::string(chars_of(field));
}

std::string packed_block(std::string block, Packing packing) {
  std::string packed(block.size() * 2 + 600, '\0');
  if (packing == Packing::zlib) {
    uLongf length = packed.size();
    compress(reinterpret_cast<Bytef*>(packed.data()), &length, bytes_of(block).data(),
             block.size());
    return packed.substr(0, length);
  }
  auto length = narrow<unsigned>(packed.size());
  BZ2_bzBuffToBuffCompress(packed.data(), &length, block.data(), narrow<unsigned>(block.size()), 1,
                           0, 0);
  return packed.substr(0, length);
}

// Raw deflate data is a zlib stream without its 2-byte header and 4-byte checksum.
std::string deflated(std::string_view content) {
  const std::string stream = packed_block(std::string(content), Packing::zlib);
  return stream.substr(2, stream.size() - 6);
}

std::string crc_field(std::string_view content) {
  return little_endian(crc32_z(0, bytes_of(content).data(), content.size()), 4);
}

}  // namespace

std::string chunked_aws(const Blocks& blocks, std::size_t chunk_bytes, Packing packing) {
  std::string image;
  std::size_t previous = 0;
  const auto add_chunk = [&](std::string_view chunk, std::uint64_t flags) {
    image += little_endian(chunk.size(), 2);
    image += little_endian(std::exchange(previous, chunk.size()), 2);
    image.append(little_endian(flags, 2)).append(chunk);
  };
  for (std::string block : blocks) {
    if (block.empty()) add_chunk({}, 0x40);
    if (!block.empty() && packing != Packing::none) block = packed_block(block, packing);
    for (std::size_t at = 0; at < block.size(); at += chunk_bytes) {
      add_chunk(block.substr(at, chunk_bytes), static_cast<unsigned>(packing) |
                                                   (at == 0 ? 0x80U : 0) |
                                                   (at + chunk_bytes >= block.size() ? 0x20U : 0));
    }
  }
  return image;
}

std::string faketape_of(const Blocks& blocks) {
  std::string image;
  std::size_t previous = 0;
  for (const std::string& block : blocks) {
    image += fmt::format("{:04X}{:04X}{:04X}", previous, block.size(), previous ^ block.size());
    image += block;
    previous = block.size();
  }
  return image;
}

std::string gzipped(std::string_view content) {
  return "\x1F\x8B\x08" + std::string(7, '\0') + deflated(content) + crc_field(content) +
         little_endian(content.size(), 4);
}

std::string zipped(const std::vector<std::pair<std::string, std::string>>& members) {
  const auto zeros = [](std::size_t count) { return std::string(count, '\0'); };
  std::string archive;
  std::string directory;
  for (const auto& [name, content] : members) {
    const std::string data = deflated(content);
    // Version 2.0, no flags, method 8, no date.
    const std::string fields = little_endian(20, 4) + little_endian(8, 6) + crc_field(content) +
                               little_endian(data.size(), 4) + little_endian(content.size(), 4) +
                               little_endian(name.size(), 4);
    directory += fmt::format("PK\1\2{}{}{}{}{}", little_endian(20, 2), fields, zeros(10),
                             little_endian(archive.size(), 4), name);
    archive.append("PK\3\4").append(fields).append(name).append(data);
  }
  const std::string count = little_endian(members.size(), 2);
  return archive + directory + "PK\5\6" + zeros(4) + count + count +
         little_endian(directory.size(), 4) + little_endian(archive.size(), 4) + zeros(2);
}

}  // namespace vse::test
