#pragma once

#include <random>
#include <string>
#include <vector>

#include "base/file.h"

namespace vse::test {

// Records or blocks. On a tape, an empty one is a tape mark.
using Blocks = std::vector<std::string>;
inline const std::string tape_mark;

// Bytes that compress a little, as real data does.
std::string random_bytes(std::mt19937& random, std::size_t length);
std::string ebcdic(std::string_view text, std::size_t padded_to = 0);

// A file of fixed records, in its blocks.
struct LabelledFile {
  std::string file_id;
  Blocks blocks;
  unsigned record_bytes = 0;  // with this, the file has HDR2 and EOF2 as on MVS; VSE writes none
};
// The blocks of a tape with standard labels, made without the code under test.
Blocks labelled_tape(std::string_view volser, const std::vector<LabelledFile>& files);

void write_tape(FileSystem& files, const std::string& path, const Blocks& blocks);
Blocks read_tape(FileSystem& files, const std::string& path);

std::string content_of(FileSystem& files, const std::string& path);
void set_content(FileSystem& files, const std::string& path, std::string_view content);

}  // namespace vse::test
