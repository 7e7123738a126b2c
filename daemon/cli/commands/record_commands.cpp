#include <boost/json.hpp>
#include <filesystem>

#include "base/paths.h"
#include "base/text.h"
#include "daemon/cli/client/client.h"
#include "daemon/cli/commands/commands.h"
#include "daemon/cli/options/streams.h"
#include "daemon/system/transfer/file_bundle.h"
#include "daemon/system/transfer/file_search.h"
#include "daemon/system/transfer/mapped_transfer.h"

namespace vse::daemon {
namespace {

Request file_request(const Invocation& invocation, const char* method, const std::string& name) {
  Request request{method, {"v1", "files", name}};
  pass_options(invocation,
               {"as", "catalog", "volume", "member", "password", "record-size", "block-size",
                "extent", "replace", "data", "map", "type", "view", "raw"},
               request);
  return request;
}

// Empty without --copybook. The request is told its length, because it goes before a file's bytes.
Result<std::string> copybook_for(Invocation& invocation, Request& request) {
  const auto file = invocation.value("copybook");
  if (!file) return "";
  const Input input = TRY(open_input(invocation.terminal, *file));
  std::string text = TRY(read_until_past(input.source, copybook_bytes_max));
  if (text.size() > copybook_bytes_max)
    return jcl::invalid("{}: a copybook has {} bytes at most", *file, copybook_bytes_max);
  request.query.emplace("copybook-bytes", std::to_string(text.size()));
  return text;
}

Result<> attach_copybook(Invocation& invocation, Request& request) {
  std::string copybook = TRY(copybook_for(invocation, request));
  if (invocation.value("copybook")) request.body = source_of(std::move(copybook), request.body);
  return {};
}

Result<> report_stored(Invocation& invocation, const std::string& file,
                       const boost::json::value& stored) {
  if (const std::string notice = text_in(stored, "notice"); !notice.empty())
    invocation.terminal.note(printable(fmt::format("vse: {}: {}", file, notice)) + '\n');
  return print_answer(invocation, stored,
                      fmt::format("{} record(s) put into {}\n", number_in(stored, "records"),
                                  text_in(stored, "place")));
}

Result<> put_one(Client& client, Invocation& invocation, const std::string& file) {
  Request request = file_request(invocation, "PUT", invocation.operands[1]);
  const Input input = TRY(open_input(invocation.terminal, file));
  Progress progress(invocation.terminal, "bytes");
  std::uint64_t sent = 0;
  request.body = [&]() -> Result<std::string> {
    std::string piece = TRY(input.source());
    progress.report(sent += piece.size(), input.bytes);
    return piece;
  };
  TRY(attach_copybook(invocation, request));
  const auto stored = client.call_for_json(request);
  if (!stored) return fail(stored.error().fault, "{}: {}", file, stored.error().detail);
  progress.clear();
  return report_stored(invocation, file, *stored);
}

// Each file's path, by its member's NAME.TYPE.
Result<std::map<std::string, std::string>> members_for(const std::string& folder,
                                                       const access::MemberName& pattern) {
  if (pattern.name != "*")
    return jcl::invalid("a folder goes into LIB.SUBLIB or LIB.SUBLIB.*.TYPE");
  std::map<std::string, std::string> files;
  for (const std::string& file : TRY(host_files().list(folder))) {
    const std::string path = (std::filesystem::path(folder) / file).string();
    if (file.starts_with('.') || is_folder(path)) continue;
    const auto member = access::MemberName::parse(
        upper(pattern.type == "*" ? file : file.substr(0, file.find('.')) + '.' + pattern.type));
    if (!member) return jcl::invalid("{}: {}; nothing was stored", path, member.error().detail);
    const auto [other, is_new] = files.emplace(member->text(), path);
    if (!is_new)
      return jcl::invalid("{} and {} would both be {}", other->second, path, other->first);
  }
  if (files.empty()) return jcl::invalid("{} has no files", folder);
  return files;
}

// All files go in one request, which stores all or none.
Result<> put_folder(Client& client, Invocation& invocation, const std::string& folder) {
  if (invocation.value("catalog") || invocation.value("volume"))
    return jcl::invalid("a folder's files become members, so --catalog and --volume do not apply");
  const auto [sublibrary, pattern] = TRY(parse_member_path(upper(invocation.operands[1])));
  const auto files = TRY(members_for(folder, pattern));
  Request request{"PUT", {"v1", "sublibraries", sublibrary.text()}};
  pass_options(invocation, {"as", "record-size", "replace", "data", "map", "type", "raw"}, request);
  const std::string copybook = TRY(copybook_for(invocation, request));
  std::string body;
  for (const auto& [name, path] : files) {
    const Input input = TRY(open_input(invocation.terminal, path));
    const std::string content = TRY(read_until_past(input.source, bundle_bytes_max));
    body += bundle_entry({name, copybook + content});
    if (body.size() > bundle_bytes_max)
      return jcl::invalid("{} has more than {} MB; nothing was stored", folder,
                          bundle_bytes_max >> 20);
  }
  request.body = source_of(std::move(body));
  const auto stored = client.call_for_json(request);
  if (!stored) return fail(stored.error().fault, "{}: {}", folder, stored.error().detail);
  auto file = files.begin();
  for (const auto& member : array_in(*stored, "")) {
    if (file != files.end()) TRY(report_stored(invocation, (file++)->second, member));
  }
  return {};
}

Result<ExitStatus> put_records(Invocation& invocation) {
  const std::string& file = invocation.operands[0];
  return with_client(invocation, Client::WithoutSystem::refuse,
                     [&](Client& client) -> Result<ExitStatus> {
                       TRY(is_folder(file) ? put_folder(client, invocation, file)
                                           : put_one(client, invocation, file));
                       return ExitStatus::good;
                     });
}

Result<> get_members(Client& client, Invocation& invocation, const std::string& folder) {
  const std::string wanted = upper(invocation.operands[0]);
  const std::string sublibrary = TRY(parse_member_path(wanted)).first.text();
  const auto members =
      array_in(TRY(client.call_for_json({"GET", {"v1", "sublibraries", wanted}})), "");
  TRY(host_files().make_folder(folder));
  for (const auto& member : members) {
    const std::string name = TRY(access::MemberName::parse(text_in(member, "name"))).text();
    Request request = file_request(invocation, "GET", fmt::format("{}.{}", sublibrary, name));
    request.query.emplace("member", "1");
    TRY(attach_copybook(invocation, request));
    std::string content;
    const auto got = client.call(request, sink_into(content));
    if (!got) return fail(got.error().fault, "{}: {}", name, got.error().detail);
    TRY(replace_whole_file(host_files(), fmt::format("{}/{}", folder, name), bytes_of(content)));
  }
  return invocation.terminal.print(
      fmt::format("{} member(s) written to {}\n", members.size(), printable(folder)));
}

Result<ExitStatus> get_records(Invocation& invocation) {
  return with_client(invocation, Client::WithoutSystem::refuse,
                     [&](Client& client) -> Result<ExitStatus> {
                       if (const auto folder = invocation.value("into")) {
                         TRY(get_members(client, invocation, *folder));
                         return ExitStatus::good;
                       }
                       Request request = file_request(invocation, "GET", invocation.operands[0]);
                       TRY(attach_copybook(invocation, request));
                       TRY(client.call(request, standard_output(invocation.terminal)));
                       return ExitStatus::good;
                     });
}

}  // namespace

std::vector<Command> record_commands() {
  std::vector<Option> get_options{
      system_option,
      choice_option("as", "FORM",
                    "the host file's form, by default text; csv and jsonl need a record map",
                    {"text", "fixed", "rdw", "csv", "jsonl"}),
      {"copybook", "FILE", "the record map, in place of the one that `vse map` stored"},
      record_type_option,
      {"map", "NAME", "the stored map, if the file has several"},
      {"raw", "", "in CSV, no apostrophe keeps text from running as a formula"},
      {"catalog", "NAME", "the cluster's catalog, if several have the name"},
      {"volume", "VOLSER", "it is a disk file on this volume"},
      {"member", "", "it is a library member, whatever else has the name"},
      {"password", "WORD", "the cluster's password"},
      number_option("record-size", "N", "records have N bytes, where the file does not say",
                    {0, host_record_bytes_max})};
  std::vector<Option> put_options = get_options;
  get_options.push_back({"view", "NAME", "only the columns of this view of the map"});
  get_options.push_back({"into", "FOLDER", "write each member of LIB.SUBLIB to a file there"});
  put_options.insert(
      put_options.end(),
      {number_option("block-size", "N", "for a disk file, by default half a track",
                     {0, UINT16_MAX}),
       {"extent", "FIRST,TRACKS", "for a disk file (default: the last free tracks)"},
       {"replace", "", "replace the disk file, the member, or records with the same key"},
       {"data", "", "the member is a procedure that holds its SYSIPT data"},
       json_option});
  return {
      {"put",
       "FILE FILE-ID",
       "Put a host file's records into a cluster, a disk file or a library member\n"
       "- is standard input. A folder's files, named NAME.TYPE, become members of LIB.SUBLIB.",
       put_options,
       {"vse put customers.txt BANK.CLIENTS", "vse put accounts.csv BANK.ACCOUNTS --as csv",
        "vse put trans.bin BANK.DAILY --as fixed --record-size 350 --volume SYSWK2",
        "vse put nightly.proc PRD2.CONFIG.NIGHTLY.PROC", "vse put copybooks/ 'PRD2.CONFIG.*.C'"},
       put_records},
      {"get",
       "FILE-ID",
       "Write the records of a cluster, path, disk file or library member to standard output",
       get_options,
       {"vse get BANK.CLIENTS", "vse get BANK.TRANS --as fixed > trans.bin",
        "vse get BANK.TRANS --as csv --copybook trans.cpy > trans.csv",
        "vse get PRD2.CONFIG --into members/"},
       get_records},
  };
}

}  // namespace vse::daemon
