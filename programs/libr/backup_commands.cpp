// A backup is one tape file of spanned records. Each starts with a letter in code page 037:
//   H  "VSEDLBAK" | version (2) | ID= (16)
//   M  library (8) | directory entry (64), of a sublibrary or of a member
//   D  the next bytes of that member
//   E  the end
#include "access/piocs/excp.h"
#include "access/records/open_file.h"
#include "base/checksum.h"
#include "base/pieces.h"
#include "base/text.h"
#include "jcl/labels/label_syntax.h"
#include "programs/libr/libr_command.h"

namespace vse::libr {
namespace {

constexpr std::string_view backup_signature = "HVSEDLBAK";
constexpr std::uint16_t backup_version = 1;
constexpr std::size_t backup_id_at = backup_signature.size() + 2;
constexpr std::size_t backup_id_bytes = 16;
constexpr std::size_t entry_at = 1 + access::member_name_max;
constexpr std::size_t piece_bytes_max = 32'000;
constexpr std::uint8_t entry_record = 0xD4;
constexpr std::uint8_t data_record = 0xC4;
constexpr std::uint8_t end_record = 0xC5;

// A member, or a sublibrary if the member name is empty.
struct Saved {
  std::string library;
  access::Member member;

  bool is_member() const { return !member.entry.name.name.empty(); }
  std::string text() const {
    return fmt::format("{}.{}{}", library, member.entry.sublibrary,
                       is_member() ? '.' + member.entry.name.text() : "");
  }
};

// LIB, LIB.SUBLIB or LIB.SUBLIB.NAME.TYPE, with where RESTORE is to put it. Empty parts take all.
struct Choice {
  std::string typed;
  access::SublibraryName from;
  std::optional<access::MemberName> members;
  access::SublibraryName to;

  static Result<Choice> parse(const Request& request, const std::string& name) {
    Choice choice{name};
    if (name == "*") return choice;
    auto [from, to] = split_pair(name);
    if (request.scope == Request::Scope::library) {
      choice.from.library = TRY(access::parse_library_name(from));
      if (!to.empty()) choice.to.library = TRY(access::parse_library_name(to));
      return choice;
    }
    if (request.scope == Request::Scope::member) {
      const std::size_t period = from.find('.', from.find('.') + 1);
      if (period == std::string_view::npos)
        return jcl::invalid("write LIB.SUBLIB.NAME.TYPE, not {}", from);
      choice.members = TRY(access::MemberName::parse_generic(from.substr(period + 1)));
      from = from.substr(0, period);
    }
    choice.from = TRY(access::SublibraryName::parse(from));
    if (!to.empty()) choice.to = TRY(access::SublibraryName::parse(to));
    return choice;
  }

  bool takes(const Saved& saved) const {
    const access::DirectoryEntry& entry = saved.member.entry;
    return jcl::is_one_of(from.library, {"", saved.library}) &&
           jcl::is_one_of(from.sublibrary, {"", entry.sublibrary}) &&
           (!members || (saved.is_member() && entry.name.matches(*members)));
  }

  access::SublibraryName target_of(const Saved& saved) const {
    return {to.library.empty() ? saved.library : to.library,
            to.sublibrary.empty() ? saved.member.entry.sublibrary : to.sublibrary};
  }
};

Result<std::vector<Choice>> choices_in(const Request& request) {
  std::vector<Choice> choices;
  for (const std::string& name : request.names)
    choices.push_back(TRY(Choice::parse(request, name)));
  return choices;
}

access::OpenedStream open_backup(Session& session, const Request& request, access::FileUse use) {
  access::Task& task = session.step.task;
  const std::string_view tape = request.value("TAPE");
  if (tape.empty()) return jcl::invalid("TAPE= must name a logical unit or a tape drive");
  const auto drive = jcl::parse_address(tape);
  const auto index = drive ? task.devices.index_of(*drive) : std::nullopt;
  if (drive && !index) return jcl::invalid("there is no device {}", tape);
  const std::string_view label = request.value("TAPELABEL", request.value("TLABEL"));
  const access::LogicalUnit unit =
      index ? access::LogicalUnit::physical(*index) : TRY(jcl::parse_unit(tape));
  return access::open_file(
      {task, session.step.vsam},
      {.filename = label.empty() ? "LIBR" : std::string(label),
       .unit = unit,
       .use = use,
       .device = access::DeviceChoice::tape,
       .as_cluster = access::ClusterChoice::never,
       .format = {access::RecordForm::spanned_blocked, 32'760, 32'760},
       .tape = {.labels = label.empty() ? access::TapeLabels::none : access::TapeLabels::standard,
                .at_open = access::TapeStart::stay,
                .at_close = access::Rewind::no_rewind}});
}

Result<std::string> backup_id(const Request& request) {
  return jcl::text_up_to(request.value("ID"), backup_id_bytes, "ID=");
}

Result<> collect(Session& session, const Choice& choice, std::vector<Saved>& all) {
  if (choice.from.library.empty() || !choice.to.library.empty()) {
    return jcl::invalid("BACKUP takes the names of libraries, sublibraries or members, not {}",
                        choice.typed);
  }
  access::Library& library = *TRY(choice.from.sublibrary.empty() ? session.open(choice.from.library)
                                                                 : session.open(choice.from));
  const std::size_t before = all.size();
  for (const access::DirectoryEntry& sublibrary : library.sublibraries()) {
    auto entries = library.members(sublibrary.sublibrary, every_member());
    entries.insert(entries.begin(), sublibrary);
    for (const access::DirectoryEntry& entry : entries) {
      Saved saved{choice.from.library, {entry}};
      if (!choice.takes(saved)) continue;
      if (saved.is_member()) saved.member = TRY(library.read(entry));
      all.push_back(std::move(saved));
    }
  }
  if (all.size() == before) session.warn(choice.typed + " HAS NOTHING TO BACK UP");
  return {};
}

Result<> write_saved(access::RecordStream& tape, const Saved& saved) {
  ByteVector record(entry_at + access::DirectoryEntry::bytes);
  CodePage::cp037().encode_field('M' + saved.library, Buffer(record).first(entry_at));
  saved.member.entry.encode(Buffer(record).subspan(entry_at));
  TRY(tape.put(record));
  for (const Bytes piece : pieces_of(saved.member.content, piece_bytes_max)) {
    record.assign(1, data_record);
    append(record, piece);
    TRY(tape.put(record));
  }
  return {};
}

// Gives the backup's ID.
Result<std::string> read_heading(access::RecordStream& tape) {
  const auto record = tape.get();
  if (!record && record.error().fault == Fault::cancelled) return record.error();
  const Bytes heading = record ? record->value_or(Bytes{}) : Bytes{};
  if (heading.size() < backup_id_at + backup_id_bytes ||
      !CodePage::cp037().decode(heading).starts_with(backup_signature)) {
    return jcl::invalid(
        "no backup of this system's LIBR starts here; // MTC REW or FSF moves the tape, "
        "and IBM's backup format cannot be read");
  }
  if (const unsigned version = be16(heading, backup_signature.size()); version != backup_version) {
    return fail(Fault::unsupported, "the backup has format version {}, and this program reads {}",
                version, backup_version);
  }
  return CodePage::cp037().decode_field(heading.subspan(backup_id_at, backup_id_bytes));
}

Result<std::vector<Saved>> read_saved(access::RecordStream& tape) {
  std::vector<Saved> all;
  while (true) {
    const Bytes record = TRY(tape.get()).value_or(Bytes{});
    const std::uint8_t kind = record.empty() ? 0 : record[0];
    if (kind == end_record) break;
    if (kind == entry_record && record.size() == entry_at + access::DirectoryEntry::bytes) {
      all.push_back({CodePage::cp037().decode_field(record.subspan(1, access::member_name_max)),
                     {access::DirectoryEntry::decode(record.subspan(entry_at))}});
    } else if (kind == data_record && !all.empty()) {
      append(all.back().member.content, record.subspan(1));
    } else {
      return fail(Fault::damaged, "the backup breaks off after {} entries", all.size());
    }
  }
  for (const Saved& saved : all) {
    if (saved.is_member() &&
        checksum(saved.member.content) != saved.member.entry.content_checksum) {
      return fail(Fault::damaged, "{} is damaged on the tape", saved.text());
    }
  }
  return all;
}

// With ID=, backups that have another are passed over.
Result<std::vector<Saved>> read_backup(Session& session, const Request& request) {
  const std::string wanted = TRY(backup_id(request));
  while (true) {
    const auto tape = TRY(open_backup(session, request, access::FileUse::input));
    const std::string id = TRY(read_heading(*tape));
    auto all = TRY(read_saved(*tape));
    TRY(tape->get());
    TRY(tape->close());
    if (wanted.empty() || id == wanted) return all;
  }
}

Result<> restore_choice(Session& session, const Choice& choice, const std::vector<Saved>& all,
                        bool replace) {
  std::set<access::SublibraryName> kept;
  std::size_t taken = 0;
  std::size_t restored = 0;
  for (const Saved& saved : all) {
    if (!choice.takes(saved)) continue;
    ++taken;
    const access::SublibraryName to = choice.target_of(saved);
    if (kept.contains(to)) continue;
    access::Library& library = *TRY(session.open(to.library));
    if (saved.is_member()) {
      restored +=
          TRY(store_members(session, library, to.sublibrary, {saved.member}, replace)).size();
    } else if (replace || !library.has_sublibrary(to.sublibrary)) {
      TRY(library.define_sublibrary(to.sublibrary));
    } else {
      kept.insert(to);
      session.warn(
          fmt::format("SUBLIBRARY {} EXISTS AND IS NOT REPLACED; REPLACE=YES WOULD", to.text()));
    }
  }
  if (taken == 0) session.warn(choice.typed + " IS NOT IN THE BACKUP");
  if (taken != 0) session.note(fmt::format("{} MEMBER(S) RESTORED", restored));
  return {};
}

}  // namespace

Result<> backup_command(Session& session, const Request& request) {
  if (!std::string_view("ONLINE").starts_with(request.value("RESTORE"))) {
    return fail(Fault::unsupported, "a stand-alone backup is not supported; use RESTORE=ONLINE");
  }
  ByteVector heading = CodePage::cp037().encode_lossy(
      fmt::format("{}  {:{}}", backup_signature, TRY(backup_id(request)), backup_id_bytes));
  put_be16(heading, backup_signature.size(), backup_version);
  const bool lists = TRY(request.yes("LIST"));
  std::vector<Saved> all;
  for (const Choice& choice : TRY(choices_in(request))) TRY(collect(session, choice, all));
  TRY(session.commit());

  const auto tape = TRY(open_backup(session, request, access::FileUse::output));
  TRY(tape->put(heading));
  for (const Saved& saved : all) {
    TRY(write_saved(*tape, saved));
    if (lists) session.lines.push_back("  " + saved.text());
  }
  TRY(tape->put({&end_record, 1}));
  TRY(tape->close());
  session.note(
      fmt::format("{} MEMBER(S) BACKED UP", std::ranges::count_if(all, &Saved::is_member)));
  return {};
}

Result<> restore_command(Session& session, const Request& request) {
  const std::vector<Choice> choices = TRY(choices_in(request));
  const bool replace = TRY(request.yes("REPLACE"));
  const bool scans = TRY(request.yes("SCAN"));
  const bool lists = TRY(request.yes("LIST")) || scans;
  std::vector<Saved> all = TRY(read_backup(session, request));
  std::set<std::string> whole_libraries;
  for (Saved& saved : all) {
    access::DirectoryEntry& entry = saved.member.entry;
    if (request.value("DATE", "NEW") == "NEW") entry.created = entry.updated = {};
    for (const Choice& choice : choices) {
      if (!choice.takes(saved)) continue;
      if (lists) session.lines.push_back("  " + saved.text());
      if (choice.from.sublibrary.empty()) whole_libraries.insert(choice.target_of(saved).library);
    }
  }
  if (scans) return {};
  for (const std::string& name : whole_libraries) {
    TRY(access::LibraryAccess::define(session.step.task, session.step.vsam, name, false));
  }
  for (const Choice& choice : choices) TRY(restore_choice(session, choice, all, replace));
  return {};
}

}  // namespace vse::libr
