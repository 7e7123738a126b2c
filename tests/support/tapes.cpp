#include "tests/support/tapes.h"

#include "base/code_page.h"
#include "devices/tape/reel.h"
#include "tests/support/results.h"

namespace vse::test {

std::string random_bytes(std::mt19937& random, std::size_t length) {
  std::string bytes;
  while (bytes.size() < length) {
    const auto drawn = random();
    bytes.append(1 + (drawn >> 8) % 16, static_cast<char>(drawn));
  }
  bytes.resize(length);
  return bytes;
}

std::string ebcdic(std::string_view text, std::size_t padded_to) {
  std::string bytes(chars_of(must(CodePage::cp037().encode(text))));
  bytes.resize(std::max(bytes.size(), padded_to), ebcdic_blank);
  return bytes;
}

Blocks labelled_tape(std::string_view volser, const std::vector<LabelledFile>& files) {
  Blocks tape{ebcdic(fmt::format("VOL1{:76}", volser))};
  unsigned number = 0;
  for (const LabelledFile& file : files) {
    ++number;
    const auto add_labels = [&](std::string_view kind, std::size_t block_count) {
      tape.push_back(ebcdic(fmt::format("{}1{:17}{:6}0001{:04}       26001 260010{:06}{:20}", kind,
                                        file.file_id, volser, number, block_count, "")));
      if (file.record_bytes != 0) {
        tape.push_back(
            ebcdic(fmt::format("{}2F{:05}{:05}40{:17}    B{:41}", kind, file.blocks.front().size(),
                               file.record_bytes, "MVSJOB  /STEP1", "")));
      }
      tape.push_back(tape_mark);
    };
    add_labels("HDR", 0);
    tape.insert(tape.end(), file.blocks.begin(), file.blocks.end());
    tape.push_back(tape_mark);
    add_labels("EOF", file.blocks.size());
  }
  tape.push_back(tape_mark);
  return tape;
}

void write_tape(FileSystem& files, const std::string& path, const Blocks& blocks) {
  const auto reel = must(devices::Reel::open(files, path, devices::TapeMode::scratch));
  for (const std::string& block : blocks) must(reel->write_block(bytes_of(block)));
  must(reel->sync());
}

Blocks read_tape(FileSystem& files, const std::string& path) {
  const auto reel = must(devices::Reel::open(files, path, devices::TapeMode::read));
  for (Blocks blocks;;) {
    const devices::TapeItem item = must(reel->read_forward());
    if (item.kind == devices::TapeItem::Kind::nothing) return blocks;
    blocks.emplace_back(chars_of(item.block));
  }
}

std::string content_of(FileSystem& files, const std::string& path) {
  return std::string(chars_of(must(read_whole_file(files, path))));
}

void set_content(FileSystem& files, const std::string& path, std::string_view content) {
  must(replace_whole_file(files, path, bytes_of(content)));
}

}  // namespace vse::test
