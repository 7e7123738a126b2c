#include "daemon/system/transfer/mapped_transfer.h"

#include "access/record_map/copybook.h"
#include "access/record_map/map_store.h"
#include "base/text.h"
#include "daemon/system/forms/mapped_forms.h"
#include "daemon/system/transfer/file_transfer.h"

namespace vse::daemon {
namespace {

// Takes the first `count` bytes. `source` then gives the rest.
Result<std::string> take_front(ByteSource& source, std::size_t count) {
  const std::string front = TRY(read_until_past(source, count));
  if (front.size() < count) return jcl::invalid("the body is shorter than copybook-bytes");
  // A source that has given its end is not asked again.
  source = source_of(front.substr(count), front.size() > count ? source : ByteSource{});
  return front.substr(0, count);
}

Result<maps::RecordMap> map_for(Transfer& transfer, const TransferFile& file, Request& request) {
  const std::string name = request.value("map").value_or("");
  if (request.value("copybook-bytes")) {
    if (!name.empty()) return jcl::invalid("give only one of --map and --copybook");
    const std::uint64_t count = TRY(request.number("copybook-bytes", 0, copybook_bytes_max));
    return map_of_copybook(source_of(TRY(take_front(request.body, count))), request);
  }
  if (request.value("type")) return jcl::invalid("--type goes with --copybook");
  auto stored = TRY(maps::MapStore(transfer.system.vsam(), transfer.task)
                        .find({transfer.name, file.catalog()}, name));
  if (stored) return *std::move(stored);
  return jcl::invalid("{} has no record map{}; give --copybook, or store one with `vse map`",
                      transfer.name, name.empty() ? "" : " " + upper(name));
}

}  // namespace

Result<maps::RecordMap> map_of_copybook(const ByteSource& copybook, const Request& request) {
  std::string text;
  TRY(read_host_lines(copybook, [&](std::string_view line) -> Result<> {
    text.append(line) += '\n';
    if (text.size() <= copybook_bytes_max) return {};
    return jcl::invalid("a copybook has {} bytes at most", copybook_bytes_max);
  }));
  auto map = maps::parse_copybook(text);
  if (!map) return fail(map.error().fault, "the copybook: {}", map.error().detail);
  const auto [first, end] = request.query.equal_range("type");
  for (auto rule = first; rule != end; ++rule) TRY(add_record_type(*map, rule->second));
  return map;
}

Result<Guesses> read_mapped_records(Transfer& transfer, const TransferFile& file,
                                    const HostFormat& format, Request& request,
                                    const RecordSink& sink) {
  const RowCodec codec(
      TRY(maps::Layout::make(TRY(map_for(transfer, file, request)), format.code_page)), nullptr,
      format.lengths, file.least_bytes);
  return format.form == HostForm::csv ? read_csv(codec, request.flag("raw"), request.body, sink)
                                      : read_json_lines(codec, request.body, sink);
}

Result<> write_mapped_records(Transfer& transfer, const TransferFile& file,
                              const HostFormat& format, Request& request, const ByteSink& sink) {
  const auto layout =
      TRY(maps::Layout::make(TRY(map_for(transfer, file, request)), format.code_page));
  const auto view_name = request.value("view");
  const maps::View* view = view_name ? layout->map().find_view(*view_name) : nullptr;
  if (view_name && view == nullptr)
    return jcl::invalid("map {} has no view {}", layout->map().name, *view_name);
  const RowCodec codec(layout, view, format.lengths, file.least_bytes);
  const RecordFlow records = [&](const RecordSink& take) {
    return read_records(transfer, file, take);
  };
  return format.form == HostForm::csv ? write_csv(codec, request.flag("raw"), records, sink)
                                      : write_json_lines(codec, records, sink);
}

}  // namespace vse::daemon
