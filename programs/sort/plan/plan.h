#pragma once

#include <functional>

#include "access/records/file_request.h"
#include "programs/sort/plan/condition.h"
#include "programs/sort/plan/reformat.h"

namespace vse::sort {

constexpr std::uint32_t record_bytes_max = 65'535;
constexpr std::uint32_t key_bytes_max = 4092;
constexpr std::uint32_t inputs_max = 16;
constexpr std::uint32_t work_files_max = 9;

struct Key {
  Field field;
  bool descends = false;
};

// What INPFIL or OUTFIL says.
struct FileOptions {
  std::uint32_t block_bytes = 0;
  access::Rewind at_open = access::Rewind::rewind;
  access::Rewind at_close = access::Rewind::rewind;
  bool is_spanned = false;
  bool is_vsam = false;
  bool is_sysipt = false;
  std::optional<vsam::Organisation> organisation;
  bool resets = false;
  bool leading_tape_mark = true;
};

// All that the control statements ask for.
struct Plan {
  enum class Work { unstated, sort, merge, copy };
  enum class Printing { all, critical, none };
  enum class Target { file, printer, punch };

  Work work = Work::unstated;
  std::vector<Key> keys;
  std::uint32_t input_count = 1;
  std::uint32_t work_file_count = work_files_max;

  // From RECORD. Lengths of variable records include the descriptor word; zero is "not given".
  std::optional<bool> is_variable;
  std::uint32_t input_bytes = 0;
  std::uint32_t output_bytes = 0;
  FileOptions input;
  FileOptions output;

  std::optional<Condition> condition;
  bool omits = false;
  std::optional<Reformat> inrec;
  std::optional<Reformat> outrec;
  std::optional<std::vector<Field>> sums;
  Collation collation{};

  // From OPTION. The lists have the output first, then the inputs; an empty item is the default.
  std::vector<std::string> filenames;
  std::vector<std::string> labels;
  std::vector<std::string> input_units;
  std::vector<std::string> work_units;
  std::string output_unit;
  std::string work_name = "SORT";
  Target target = Target::file;
  Printing printing = Printing::all;
  bool routes_to_console = false;
  bool characters_alternate = false;
  bool allows_short_records = false;
  bool sums_are_printable = false;
  bool erases_work = false;
  std::uint64_t skipped_records = 0;
  std::uint64_t accepted_records_max = UINT64_MAX;
  std::size_t memory_bytes = std::size_t{256} << 20;

  // The field as it is compared, after applying the CHALT option.
  Field collated(Field field) const;
  access::FileRequest input_file(std::uint32_t index) const;
  std::string output_filename() const;
  access::FileRequest output_file() const;
  // SORTWK1 and so on, with their units.
  std::vector<std::pair<std::string, access::LogicalUnit>> work_files() const;
};

// Gives the next card, or nothing at the end.
using CardSource = std::function<Result<std::optional<std::string>>()>;

// Reads up to END, or the last card. An Error names the statement.
Result<Plan> read_plan(const CardSource& next_card, const CodePage& code_page);
// Call once `input_bytes` is known. Checks that all fields lie within it, and sets `output_bytes`.
Result<> fit_to_records(Plan& plan);

}  // namespace vse::sort
