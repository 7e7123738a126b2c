#include "access/piocs/disk_program.h"
#include "base/text.h"
#include "programs/ditto/function.h"
#include "programs/utilities/vtoc_listing.h"

namespace vse::ditto {
namespace {

namespace ccw = channel::dasd;

// cccHH, with the head in the last two digits, or ccc/HH.
Result<std::uint32_t> track_named(std::string_view address, const channel::DiskGeometry& geometry) {
  const std::size_t slash = address.find('/');
  const std::size_t end = slash != std::string_view::npos
                              ? slash
                              : address.size() - std::min<std::size_t>(2, address.size());
  const auto cylinder = end == 0 ? 0 : parse_number(address.substr(0, end));
  const auto head = parse_number(address.substr(end + (end == slash ? 1 : 0)));
  if (cylinder && head && *cylinder < geometry.cylinders && *head < geometry.type->heads)
    return narrow<std::uint32_t>(*cylinder * geometry.type->heads + *head);
  return jcl::invalid("{} is no track of this disk: write cccHH, up to {}{:02}", address,
                      geometry.cylinders - 1, geometry.type->heads - 1);
}

}  // namespace

Result<> print_tracks(Function& function, bool as_hex) {
  access::Task& task = function.step.task;
  const access::LogicalUnit unit = TRY(function.unit("INPUT", channel::DeviceClass::disk));
  const channel::DiskGeometry geometry = TRY(access::device_of(task, unit))->info().geometry;
  const std::string_view begin = TRY(function.required("BEGIN"));
  const std::uint32_t first = TRY(track_named(begin, geometry));
  const std::uint32_t last = TRY(track_named(function.find("END").value_or(begin), geometry));
  if (last < first) return jcl::invalid("END= comes before BEGIN=");
  ByteVector buffer(channel::ccw_count_max);
  for (std::uint32_t track = first; track <= last; ++track) {
    const std::uint32_t cchh = geometry.cchh(track);
    channel::Program program;
    program.send(ccw::seek, ccw::seek_argument(cchh));
    program.read(ccw::read_multiple_count_key_data, buffer, channel::flag::suppress_length);
    const access::Ccb ccb =
        TRY(access::execute(task, unit, program, std::array{channel::TrackRange{track, 1}})).ccb;
    Bytes rest = Bytes(buffer).first(
        ccb.has(access::Ccb::no_record_found) ? 0 : buffer.size() - ccb.csw().residual);
    TRY(function.print(fmt::format("CYLINDER {} HEAD {}{}", cchh >> 16, cchh & 0xFFFF,
                                   rest.empty() ? " IS EMPTY" : "")));
    while (rest.size() >= ccw::Count::bytes &&
           rest.size() >= ccw::Count::decode(rest).record_bytes()) {
      const auto count = ccw::Count::decode(rest);
      const Bytes fields =
          std::exchange(rest, rest.subspan(count.record_bytes())).subspan(ccw::Count::bytes);
      const std::string title = fmt::format("RECORD {}", count.record);
      if (count.key_bytes != 0)
        TRY(print_data(function, title + " KEY", fields.first(count.key_bytes), as_hex));
      TRY(count.data_bytes == 0
              ? function.print(title + " END OF FILE")
              : print_block(function, title, fields.subspan(count.key_bytes, count.data_bytes),
                            as_hex));
    }
  }
  return {};
}

Result<> display_vtoc(Function& function) {
  access::Task& task = function.step.task;
  const access::LogicalUnit unit =
      TRY(function.unit(function.find("VOLSER") ? "VOLSER" : "INPUT", channel::DeviceClass::disk));
  // The Vtoc is released before printing, because it holds a WriteGroup.
  const auto lines =
      utilities::vtoc_listing(TRY(access::Vtoc::open(task, TRY(access::read_volume(task, unit)))));
  for (const std::string& line : lines) TRY(function.print(line));
  return {};
}

}  // namespace vse::ditto
