#pragma once

#include "channel/device.h"
#include "jcl/cards/operands.h"
#include "jcl/step/system_units.h"

namespace vse::ditto {

constexpr std::uint32_t no_limit = UINT32_MAX;

// One control statement being run. Its keywords have been checked against the function's.
struct Function {
  jcl::Step& step;
  jcl::Operands operands;
  // The drive on which the previous function ended a copy with a tape mark, and the same for this
  // function.
  std::optional<channel::Cuu> marked_before;
  std::optional<channel::Cuu> marked;

  Result<> print(std::string_view line) const { return step.syslst.print(line); }
  std::optional<std::string_view> find(std::string_view keyword) const {
    return operands.find(keyword);
  }
  Result<std::string_view> required(std::string_view keyword) const;
  Result<std::uint32_t> number(std::string_view keyword, std::uint32_t otherwise,
                               std::uint32_t highest = no_limit - 1) const;
  Result<bool> is_set(std::string_view keyword, std::string_view yes, std::string_view no) const;
  // SYSnnn or a device address. A disk may also be given by its volume serial.
  Result<access::LogicalUnit> unit(std::string_view keyword, channel::DeviceClass wanted) const;
  // NFILES: a count, or `no_limit` for EOV.
  Result<std::uint32_t> file_count(std::uint32_t otherwise) const;
};

// records.cpp. `route` is two of C, T, S, V and P: from cards, tape, a sequential file or VSAM.
Result<> copy_records(Function& function, std::string_view route, bool as_hex);

// tapes.cpp
Result<> copy_tape(Function& function);
Result<> print_tape(Function& function, bool as_hex);
Result<> map_tape(Function& function);
Result<> initialise_tape(Function& function);
Result<> move_tape(Function& function, access::TapeControl operation);
// The records of the blocks up to the next tape mark.
access::OpenedStream tape_reader(Function& function);

// disks.cpp
Result<> print_tracks(Function& function, bool as_hex);
Result<> display_vtoc(Function& function);

// printing.cpp
// What RECFMIN and RECSIZE say; no form if neither is given.
Result<access::RecordFormat> stated_input_format(const Function& function);
// Prints lines of 100 characters; with `as_hex`, zones and digits go below each. `title` has up to
// 28 characters.
Result<> print_data(const Function& function, std::string_view title, Bytes data, bool as_hex);
// Prints the block's records separately if the operands say how it is blocked.
Result<> print_block(const Function& function, std::string_view title, Bytes block, bool as_hex);

}  // namespace vse::ditto
