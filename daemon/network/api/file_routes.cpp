#include <boost/json.hpp>

#include "access/library/library_access.h"
#include "base/text.h"
#include "daemon/network/api/api.h"
#include "daemon/system/transfer/file_bundle.h"
#include "daemon/system/transfer/file_search.h"
#include "daemon/system/transfer/file_transfer.h"
#include "daemon/system/transfer/mapped_transfer.h"
#include "daemon/system/transfer/member_batch.h"
#include "jcl/messages/time_text.h"

namespace vse::daemon {
namespace {

Result<TransferOptions> transfer_options(const Request& request) {
  const HostForm form = TRY(parse_host_form(request.value("as").value_or("text")));
  const std::uint64_t record_bytes = TRY(request.number("record-size", 0, host_record_bytes_max));
  const std::uint64_t block_bytes = TRY(request.number("block-size", 0, UINT16_MAX));
  TransferOptions options{.form = form,
                          .catalog = upper(request.value("catalog").value_or("")),
                          .volume = upper(request.value("volume").value_or("")),
                          .password = upper(request.value("password").value_or("")),
                          .is_member = request.flag("member"),
                          .record_bytes = narrow<std::uint32_t>(record_bytes),
                          .block_bytes = narrow<std::uint32_t>(block_bytes),
                          .replace = request.flag("replace"),
                          .has_data = request.flag("data")};
  for (const std::string_view name : {"map", "copybook-bytes", "type", "view", "raw"}) {
    if (request.value(name) && !needs_map(options.form))
      return jcl::invalid("--{} goes with --as csv or --as jsonl", split(name, '-')[0]);
  }
  if (const auto text = request.value("extent")) {
    const auto numbers = split(*text, ',');
    if (numbers.size() != 2) return jcl::invalid("--extent is FIRST-TRACK,TRACKS, as in 1515,75");
    const auto first_track = TRY(jcl::number_in(numbers[0], 1, INT32_MAX, "the first track"));
    const auto tracks = TRY(jcl::number_in(numbers[1], 1, INT32_MAX, "the number of tracks"));
    options.extent = {first_track, tracks};
  }
  return options;
}

Result<HostFormat> host_format(const Transfer& transfer, const TransferFile& place) {
  HostFormat format{transfer.options.form, transfer.task.code_page, place.lengths,
                    place.holds_cards()};
  const std::uint32_t wanted = transfer.options.record_bytes;
  if (wanted == 0) return format;
  if (wanted < format.lengths.shortest || wanted > format.lengths.longest) {
    return jcl::invalid("{} has records of {} to {} bytes, not {}", place.description,
                        format.lengths.shortest, format.lengths.longest, wanted);
  }
  format.lengths = RecordLengths::exactly(wanted);
  return format;
}

std::string notice_of(const Guesses& guesses) {
  if (guesses.windows_1252_line == 0) return "";
  return fmt::format(
      "line {} is not UTF-8, so it and any like it were read as Windows-1252; if the file has "
      "another encoding, convert it with iconv and put it again",
      guesses.windows_1252_line);
}

Result<Guesses> read_upload(Transfer& transfer, const TransferFile& place, Request& request,
                            const RecordSink& sink) {
  const HostFormat format = TRY(host_format(transfer, place));
  return needs_map(format.form) ? read_mapped_records(transfer, place, format, request, sink)
                                : read_host_records(format, request.body, sink);
}

// Gives the member's part of the answer.
Result<boost::json::object> add_member(MemberBatch& batch, Transfer& transfer, Request& request) {
  const TransferFile place = TRY(find_transfer_file(transfer));
  TRY(batch.start_member(*place.request.member));
  std::uint64_t count = 0;
  const Guesses guesses = TRY(read_upload(transfer, place, request, [&](Bytes card) {
    ++count;
    return batch.add_card(card);
  }));
  return boost::json::object{
      {"place", printable(place.description)}, {"records", count}, {"notice", notice_of(guesses)}};
}

}  // namespace

Result<> put_file(Call& call) {
  ServiceTask service(call.system);
  TransferOptions options = TRY(transfer_options(call.request));
  Transfer transfer{call.system, service.task(), upper(call.name), std::move(options)};
  if (transfer.options.replace)
    service.console().preset_reply(access::OpenCondition::equal_file_id, "DELETE");
  const auto place = TRY(find_transfer_file(transfer));
  StagedRecords records(call.system.spool());
  const auto read =
      read_upload(transfer, place, call.request, [&](Bytes record) { return records.add(record); });
  if (!read) return fail(read.error().fault, "{}; nothing was stored", read.error().detail);
  std::string notice = notice_of(*read);
  // What the redirector tells the operator concerns whoever brought the records.
  service.console().on_message = [&](std::string_view message) {
    if (message.starts_with("REDIRECT ")) notice.append(notice.empty() ? "" : "; ").append(message);
  };
  const Result<> written = write_records(transfer, place, records);
  service.console().on_message = nullptr;
  TRY(written);
  return call.answer(boost::json::object{
      {"place", printable(place.description)}, {"records", records.count()}, {"notice", notice}});
}

Result<> put_members(Call& call) {
  ServiceTask service(call.system);
  TransferOptions options = TRY(transfer_options(call.request));
  options.is_member = true;
  const auto sublibrary = TRY(access::SublibraryName::parse(upper(call.name)));
  Transfer transfer{call.system, service.task(), {}, std::move(options)};
  MemberBatch batch(sublibrary);
  boost::json::array stored;
  Result<> outcome = read_bundle(call.request.body, [&](BundledFile file) -> Result<> {
    transfer.name = sublibrary.text() + '.' + upper(file.name);
    Request part{.query = call.request.query, .body = source_of(std::move(file.content))};
    auto added = add_member(batch, transfer, part);
    if (!added)
      return fail(added.error().fault, "{}: {}", printable(file.name), added.error().detail);
    stored.emplace_back(*std::move(added));
    return {};
  });
  if (outcome) outcome = batch.store(transfer);
  if (outcome) return call.answer(stored);
  return fail(outcome.error().fault, outcome.error().condition, "{}; nothing was stored",
              outcome.error().detail);
}

Result<> get_file(Call& call) {
  ServiceTask service(call.system);
  TransferOptions options = TRY(transfer_options(call.request));
  Transfer transfer{call.system, service.task(), upper(call.name), std::move(options)};
  const auto place = TRY(find_transfer_file(transfer));
  const HostFormat format = TRY(host_format(transfer, place));
  if (needs_map(format.form)) {
    call.response.content_type =
        format.form == HostForm::csv ? "text/csv; charset=utf-8" : "application/jsonl";
    return write_mapped_records(transfer, place, format, call.request, call.response.write);
  }
  call.response.content_type =
      format.form == HostForm::text ? plain_text : "application/octet-stream";
  return write_host_records(
      format, [&](const RecordSink& sink) { return read_records(transfer, place, sink); },
      call.response.write);
}

Result<> list_members(Call& call) {
  const auto [place, generic] = TRY(parse_member_path(upper(call.name)));
  ServiceTask service(call.system);
  const auto entries = [&, &sublibrary = place,
                        &wanted = generic]() -> Result<std::vector<access::DirectoryEntry>> {
    access::LibraryAccess libraries(service.task(), call.system.vsam());
    return TRY(libraries.open(sublibrary))->members(sublibrary.sublibrary, wanted);
  };
  boost::json::array members;
  for (const access::DirectoryEntry& entry : TRY(entries())) {
    boost::json::object& member = members.emplace_back(nullptr).emplace_object();
    member["name"] = entry.name.text();
    member["bytes"] = entry.content_bytes;
    member["updated"] = jcl::iso_text(entry.updated);
  }
  return call.answer(members);
}

}  // namespace vse::daemon
