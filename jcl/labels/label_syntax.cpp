#include "jcl/labels/label_syntax.h"

#include "base/text.h"

namespace vse::jcl {
namespace {

using access::CloseDisposition;
using access::DiskLabel;

constexpr std::uint32_t count_max = 2'147'483'647;

template <class T>
Result<> read_optional(std::string_view text, std::uint32_t lowest, std::uint32_t highest,
                       std::string_view what, std::optional<T>& into) {
  if (!text.empty()) into = static_cast<T>(TRY(number_in(text, lowest, highest, what)));
  return {};
}

Result<std::string> parse_filename(std::string_view text) {
  return name_up_to(text, 7, "the filename");
}

Result<std::string> parse_file_id(std::string_view text, std::size_t length_max) {
  if (!text.empty() && !text.starts_with('\'')) {
    return invalid("the file-id must be in plain quotes, as in '{}'", text);
  }
  return std::string(trim_right(TRY(text_up_to(text, length_max, "the file-id"))));
}

Result<access::DiskFileCode> parse_file_code(std::string_view code) {
  if (code.empty() || code == "SD") return access::DiskFileCode::sequential;
  if (code == "DA") return access::DiskFileCode::direct;
  if (code == "VSAM") return access::DiskFileCode::vsam;
  if (code == "ISC" || code == "ISE") {
    return fail(Fault::unsupported, "{} names an ISAM file; use a VSAM KSDS", code);
  }
  if (code == "DU") return fail(Fault::unsupported, "DU names a diskette file; use SD");
  return invalid("the file's code must be SD, DA or VSAM, not '{}'", code);
}

Result<> read_dispositions(std::string_view text, DiskLabel& label) {
  std::vector<std::string> items = TRY(items_of(text));
  const bool fits = items.size() <= 3;
  items.resize(3);
  if (!fits || !is_one_of(items[0], {"", "NEW", "OLD"}) ||
      !is_one_of(items[1], {"", "KEEP", "DELETE", "DATE"}) ||
      !is_one_of(items[2], {"", "KEEP", "DELETE"})) {
    return invalid("DISP is (NEW|OLD,KEEP|DELETE|DATE,KEEP|DELETE), not {}", text);
  }
  const auto at_close = [](std::string_view word) -> std::optional<CloseDisposition> {
    if (word.empty()) return std::nullopt;
    if (word == "DATE") return CloseDisposition::remove_if_expired;
    return word == "KEEP" ? CloseDisposition::keep : CloseDisposition::remove;
  };
  if (items[0] == "NEW") label.at_open = access::OpenDisposition::new_file;
  if (items[0] == "OLD") label.at_open = access::OpenDisposition::old_file;
  label.at_close = at_close(items[1]);
  label.at_abnormal_end = at_close(items[2]);
  return {};
}

// CYL= and BLK= become the RECORDS= and RECSIZE= that fill the same space.
Result<> read_allocation(const Operands& operands, DiskLabel& label) {
  struct Unit {
    std::string_view keyword;
    std::uint32_t records;
    std::uint32_t record_bytes;
  };
  for (const Unit& unit : {Unit{"RECORDS", 1, 0}, Unit{"CYL", 180, 4089}, Unit{"BLK", 1, 505}}) {
    const auto text = operands.find(unit.keyword);
    if (!text) continue;
    if (label.primary_records) return invalid("give only one of RECORDS=, CYL= and BLK=");
    const std::vector<std::string> items = TRY(items_of(*text));
    if (items.size() > 2) return invalid("{}= takes n or (n,n)", unit.keyword);
    const std::uint32_t highest = count_max / unit.records;
    label.primary_records = unit.records * TRY(number_in(items[0], 1, highest, unit.keyword));
    if (items.size() == 2) {
      label.secondary_records = unit.records * TRY(number_in(items[1], 0, highest, unit.keyword));
    }
    if (unit.record_bytes != 0) label.record_bytes = unit.record_bytes;
  }
  if (label.primary_records.has_value() != label.record_bytes.has_value()) {
    return invalid("RECORDS= and RECSIZE= go together");
  }
  return {};
}

Result<> read_dlbl_keywords(const Operands& operands, DiskLabel& label) {
  const auto number = [&](std::string_view keyword, std::uint32_t lowest, std::uint32_t highest,
                          std::optional<std::uint32_t>& into) {
    return read_optional(operands.find(keyword).value_or(""), lowest, highest, keyword, into);
  };
  for (const Operands::Keyword& keyword : operands.keywords) {
    if (keyword.value.empty()) return invalid("{}= has no value", keyword.name);
    const bool for_vsam = !is_one_of(keyword.name, {"BLKSIZE", "CISIZE"});
    if (for_vsam && label.code != access::DiskFileCode::vsam) {
      return invalid("{}= needs VSAM as the fourth operand", keyword.name);
    }
  }
  std::optional<std::uint32_t> ci_bytes;  // for FBA disks; ignored on CKD, as in VSE
  TRY(number("CISIZE", 1, 32'768, ci_bytes));
  TRY(number("BLKSIZE", 1, 65'535, label.block_bytes));
  TRY(number("RECSIZE", 1, 32'767, label.record_bytes));
  TRY(number("BUFSP", 0, count_max, label.buffer_bytes));
  TRY(number("BUFND", 0, 32'767, label.data_buffers));
  TRY(number("BUFNI", 0, 32'767, label.index_buffers));
  if (const auto catalog = operands.find("CAT")) {
    label.catalog_filename =
        TRY(name_up_to(*catalog, 7, "CAT=, the filename of a catalog's DLBL,"));
  }
  if (const auto text = operands.find("DISP")) TRY(read_dispositions(*text, label));
  return read_allocation(operands, label);
}

}  // namespace

int full_year(unsigned two_digits) {
  return static_cast<int>(two_digits + (two_digits < 60 ? 2000 : 1900));
}

Result<access::Expiry> parse_expiry(std::string_view text) {
  const std::size_t slash = text.find('/');
  if (slash == std::string_view::npos) {
    const auto days = TRY(number_in(text, 0, 9999, "a retention"));
    return access::RetentionDays{static_cast<int>(days)};
  }
  const auto year = parse_number(text.substr(0, slash));
  const auto day = parse_number(text.substr(slash + 1));
  const bool year_fits = year && (slash == 2 || (slash == 4 && *year >= 1900 && *year <= 2155));
  if (!year_fits || !day || *day > 366) {
    return invalid("a date is yy/ddd or yyyy/ddd, or days of retention, not '{}'", text);
  }
  return OrdinalDate{slash == 2 ? full_year(static_cast<unsigned>(*year)) : static_cast<int>(*year),
                     static_cast<int>(*day)};
}

Result<access::LogicalUnit> parse_unit(std::string_view text) {
  if (const auto unit = access::LogicalUnit::parse(text)) return *unit;
  return invalid("'{}' is not a logical unit: SYS000 to SYS254, or one such as SYSLST", text);
}

std::optional<channel::Cuu> parse_address(std::string_view text) {
  if (text.size() > 3 && text.starts_with("X'") && text.ends_with('\'')) {
    text = text.substr(2, text.size() - 3);
  }
  return text.size() == 3 ? channel::parse_cuu(text) : std::nullopt;
}

Result<DiskLabel> parse_dlbl(std::string_view text) {
  const Operands operands = TRY(Operands::parse(text));
  TRY(operands.allow(5, {"BLKSIZE", "CISIZE", "BUFSP", "BUFND", "BUFNI", "CAT", "DISP", "RECORDS",
                         "RECSIZE", "CYL", "BLK", "BUFDAT"}));
  auto filename = TRY(parse_filename(operands.at(0)));
  DiskLabel label{.filename = std::move(filename)};
  label.file_id = TRY(parse_file_id(operands.at(1), 44));
  if (label.file_id.empty()) label.file_id = label.filename;
  if (!operands.at(2).empty()) label.expiry = TRY(parse_expiry(operands.at(2)));
  label.code = TRY(parse_file_code(operands.at(3)));
  if (label.code == access::DiskFileCode::vsam) label.file_id = upper(label.file_id);
  if (!is_one_of(operands.at(4), {"", "DSF"})) {
    return invalid("the fifth operand can only be DSF, not '{}'", operands.at(4));
  }
  label.data_secured = operands.at(4) == "DSF";
  TRY(read_dlbl_keywords(operands, label));
  return label;
}

Result<> add_extent(DiskLabel& label, std::string_view text) {
  constexpr std::size_t extents_max = 256;
  const Operands operands = TRY(Operands::parse(text));
  TRY(operands.allow(8, {}));
  if (label.extents.size() == extents_max) return invalid("a file has 256 extents at most");
  access::ExtentInformation extent;
  if (!label.extents.empty()) extent = {label.extents.back().unit, label.extents.back().volser};
  if (!operands.at(0).empty()) extent.unit = TRY(parse_unit(operands.at(0)));
  if (!operands.at(1).empty()) extent.volser = TRY(text_up_to(operands.at(1), 6, "the serial"));
  if (is_one_of(operands.at(2), {"2", "4", "8"}) || operands.positional.size() > 6) {
    return fail(Fault::unsupported, "ISAM, split-cylinder and data-cell extents; use type 1");
  }
  if (!is_one_of(operands.at(2), {"", "1"})) {
    return invalid("the extent's type must be 1, not '{}'", operands.at(2));
  }
  TRY(read_optional(operands.at(3), 0, 255, "the sequence number", extent.sequence));
  TRY(read_optional(operands.at(4), 0, count_max, "the first track", extent.first_track));
  TRY(read_optional(operands.at(5), 1, count_max, "the number of tracks", extent.tracks));
  label.extents.push_back(extent);
  return {};
}

Result<access::TapeLabel> parse_tlbl(std::string_view text) {
  const Operands operands = TRY(Operands::parse(text));
  TRY(operands.allow(8, {"DISP"}));
  auto filename = TRY(parse_filename(operands.at(0)));
  access::TapeLabel label{.filename = std::move(filename)};
  label.file_id = TRY(parse_file_id(operands.at(1), 17));
  if (!operands.at(2).empty()) label.expiry = TRY(parse_expiry(operands.at(2)));
  label.volser = TRY(text_up_to(operands.at(3), 6, "the serial"));
  TRY(read_optional(operands.at(4), 0, 9999, "the volume sequence number", label.volume_sequence));
  TRY(read_optional(operands.at(5), 0, 9999, "the file sequence number", label.file_sequence));
  TRY(read_optional(operands.at(6), 0, 9999, "the generation", label.generation));
  TRY(read_optional(operands.at(7), 0, 99, "the version", label.version));
  const std::string_view disposition = operands.find("DISP").value_or("NEW");
  if (!is_one_of(disposition, {"NEW", "OLD", "MOD"})) {
    return invalid("DISP must be NEW, OLD or MOD, not '{}'", disposition);
  }
  if (disposition == "OLD") label.disposition = access::TapeDisposition::extend;
  if (disposition == "MOD") label.disposition = access::TapeDisposition::extend_or_create;
  return label;
}

}  // namespace vse::jcl
