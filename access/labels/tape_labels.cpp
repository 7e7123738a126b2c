#include "access/labels/tape_labels.h"

#include "base/national_characters.h"
#include "base/text.h"

// VOL1:     4 (6) serial   10 (1) security
// Label 1:  4 (17) file-id   21 (6) file serial   27 (4) volume sequence   31 (4) file sequence
//          35 (4) generation   39 (2) version   41 (6) created   47 (6) expires   53 (1) security
//          54 (6) block count   60 (13) system code   76 (4) millions of blocks
// Label 2:  4 (1) F, V or U   5 (5) block size   10 (5) record length   15 (1) density
//          16 (1) volume switched   17 (17) job and step   38 (1) B, S, or R for both
// A date is cyyddd, where c is blank for 19yy and 0 for 20yy.

namespace vse::access {
namespace {

constexpr std::uint64_t million = 1'000'000;

std::string label_date(OrdinalDate date) {
  const char century =
      date.year < 2000 ? ' ' : static_cast<char>('0' + (date.year / 100 - 20) % 10);
  return fmt::format("{}{:02}{:03}", century, date.year % 100, date.day);
}

std::string label_number(std::optional<std::uint64_t> number, std::size_t digits) {
  if (!number) return std::string(digits, ' ');
  const std::string padded = fmt::format("{:0{}}", *number, digits);
  return padded.substr(padded.size() - digits);
}

}  // namespace

std::string TapeLabelCodec::text_at(Bytes block, std::size_t at, std::size_t length) const {
  return decode_name(block.subspan(at, length), code_page_);
}

std::optional<unsigned> TapeLabelCodec::number_at(Bytes block, std::size_t at,
                                                  std::size_t length) const {
  const auto number = parse_number(trim(text_at(block, at, length)));
  return number ? std::optional(narrow<unsigned>(*number)) : std::nullopt;
}

OrdinalDate TapeLabelCodec::date_at(Bytes block, std::size_t at) const {
  const auto digits = static_cast<int>(number_at(block, at + 1, 5).value_or(0));
  if (digits == 0) return {};
  const std::optional<unsigned> century = number_at(block, at, 1);
  return {(century ? 2000 + 100 * static_cast<int>(*century) : 1900) + digits / 1000,
          digits % 1000};
}

std::string TapeLabelCodec::name_of(Bytes block) const {
  if (block.size() != sizeof(TapeLabelBlock)) return {};
  std::string name = text_at(block, 0, 4);
  for (const std::string_view group : {"VOL", "HDR", "EOF", "EOV", "UVL", "UHL", "UTL"}) {
    if (name.starts_with(group) && name.size() == 4) return name;
  }
  return {};
}

std::string TapeLabelCodec::volser_of(Bytes vol1) const { return text_at(vol1, 4, 6); }

void TapeLabelCodec::decode(Bytes block, TapeFileLabel& label) const {
  const std::string name = name_of(block);
  if (!name.starts_with('H') && !name.starts_with('E')) return;
  if (name.ends_with('1')) {
    label.file_id = text_at(block, 4, tape_file_id_characters);
    label.file_serial = text_at(block, 21, 6);
    label.volume_sequence = number_at(block, 27, 4).value_or(1);
    label.file_sequence = number_at(block, 31, 4).value_or(1);
    label.generation = number_at(block, 35, 4);
    label.version = number_at(block, 39, 2);
    label.created = date_at(block, 41);
    label.expires = date_at(block, 47);
    label.block_count =
        number_at(block, 76, 4).value_or(0) * million + number_at(block, 54, 6).value_or(0);
  } else if (name.ends_with('2')) {
    const std::string attribute = text_at(block, 38, 1);
    label.record_format = text_at(block, 4, 1);
    if (label.record_format != "U") label.record_format += attribute == "R" ? "BS" : attribute;
    label.block_bytes = number_at(block, 5, 5).value_or(0);
    label.record_bytes = number_at(block, 10, 5).value_or(0);
  }
}

TapeLabelBlock TapeLabelCodec::block_of(std::string_view text) const {
  TapeLabelBlock block{};
  encode_name(text, code_page_, block);
  return block;
}

TapeLabelBlock TapeLabelCodec::encode_volume(std::string_view volser) const {
  return block_of(fmt::format("VOL1{:6.6}0", volser));
}

TapeLabelBlock TapeLabelCodec::encode_first(std::string_view group,
                                            const TapeFileLabel& label) const {
  const std::uint64_t millions = label.block_count / million;
  return block_of(fmt::format(
      "{}1{:17.17}{:6.6}{}{}{}{}{}{}0{}{:16}{}", group, label.file_id, label.file_serial,
      label_number(label.volume_sequence, 4), label_number(label.file_sequence, 4),
      label_number(label.generation, 4), label_number(label.version, 2), label_date(label.created),
      label_date(label.expires), label_number(label.block_count, 6), "IBMDOSVS",
      label_number(millions > 0 ? std::optional(millions) : std::nullopt, 4)));
}

TapeLabelBlock TapeLabelCodec::encode_second(std::string_view group, const TapeFileLabel& label,
                                             std::string_view job_name) const {
  const std::string attribute = label.record_format.substr(1);
  return block_of(fmt::format("{}2{}{:05}{:05}0{}{:8.8}/{:12}{}", group, label.record_format[0],
                              label.block_bytes, std::min(label.record_bytes, 99'999U),
                              label.volume_sequence > 1 ? 1 : 0, job_name, "",
                              attribute == "BS" ? "R" : attribute));
}

}  // namespace vse::access
