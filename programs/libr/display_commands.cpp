#include "base/pieces.h"
#include "base/text.h"
#include "jcl/cards/card.h"
#include "jcl/messages/time_text.h"
#include "programs/libr/libr_command.h"

namespace vse::libr {
namespace {

const std::string rule(jcl::card_columns, '-');

Result<std::vector<access::Member>> members_named(Session& session, const Request& request) {
  const access::SublibraryName place = TRY(session.accessed_sublibrary());
  std::vector<access::Member> all;
  for (const std::string& name : request.names) {
    auto found = TRY(session.read(place, TRY(access::MemberName::parse_generic(name))));
    if (found.empty()) session.warn(fmt::format("MEMBER {} NOT FOUND IN {}", name, place.text()));
    std::ranges::move(found, std::back_inserter(all));
  }
  TRY(session.commit());
  return all;
}

Result<> send_to_unit(Session& session, const Request& request) {
  const std::string_view unit = request.value("UNIT", "SYSLST");
  if (!jcl::is_one_of(unit, {"SYSLST", "SYSLOG"})) return jcl::invalid("UNIT= is SYSLST or SYSLOG");
  if (unit == "SYSLST") return session.print_lines();
  for (const std::string& line : std::exchange(session.lines, {}))
    session.step.task.console.tell(line);
  return {};
}

void list_directory(Session& session, const access::Library& library,
                    const access::SublibraryName& place, const access::MemberName& generic,
                    bool with_members) {
  const auto entries = library.members(place.sublibrary, generic);
  if (entries.empty() && generic != every_member()) {
    session.warn(fmt::format("MEMBER {} NOT FOUND IN {}", generic.text(), place.text()));
    return;
  }
  auto& lines = session.lines;
  lines.push_back(fmt::format("DIRECTORY DISPLAY    SUBLIBRARY={:17} MEMBERS={}", place.text(),
                              entries.size()));
  if (!with_members) return;
  lines.push_back(rule);
  lines.emplace_back(" M E M B E R       CREATION    LAST        BYTES        LIBR");
  lines.emplace_back("NAME     TYPE      DATE        UPDATE      RECORDS      BLKS");
  lines.push_back(rule);
  for (const access::DirectoryEntry& entry : entries) {
    const bool has_cards = entry.form == access::MemberForm::cards;
    lines.push_back(fmt::format(
        "{:8} {:8}  {:.10}  {:.10}  {:8} {}  {:5}{}", entry.name.name, entry.name.type,
        jcl::iso_text(entry.created), jcl::iso_text(entry.updated),
        has_cards ? entry.content_bytes / jcl::card_columns : entry.content_bytes,
        has_cards ? 'R' : 'B', divide_up(entry.content_bytes, access::PageFile::page_bytes),
        entry.has_data ? "  DATA" : ""));
  }
  lines.emplace_back();
}

// Two characters that no card of the member starts with.
Result<std::string> unused_end_mark(const access::Member& member, const CodePage& code_page) {
  const std::vector<Bytes> cards = pieces_of(member.content, jcl::card_columns);
  for (const char* mark : {"/+", "++", "YY", "ZZ", "Q9", "%%", "@9"}) {
    const ByteVector encoded = code_page.encode_lossy(mark);
    const auto starts_with_mark = [&](Bytes card) { return same_bytes(card.first(2), encoded); };
    if (std::ranges::none_of(cards, starts_with_mark)) return mark;
  }
  return jcl::invalid("no EOD mark can end {}; use FORMAT=NOHEADER", member.entry.name.text());
}

}  // namespace

Result<> list_command(Session& session, const Request& request) {
  constexpr std::size_t hex_line_bytes = 32;
  const std::string_view format = request.value("FORMAT");
  if (!jcl::is_one_of(format, {"", "H", "HEX"})) return jcl::invalid("FORMAT= can only be HEX");
  const CodePage& code_page = session.step.task.code_page;
  for (const access::Member& member : TRY(members_named(session, request))) {
    session.lines.push_back(fmt::format("MEMBER={:17}  SUBLIBRARY={}", member.entry.name.text(),
                                        session.accessed->text()));
    session.lines.push_back(rule);
    const bool in_hex = !format.empty() || member.entry.form != access::MemberForm::cards;
    for (const Bytes piece :
         pieces_of(member.content, in_hex ? hex_line_bytes : jcl::card_columns)) {
      const std::string text = code_page.decode_printable(piece);
      session.lines.push_back(in_hex ? fmt::format("{:06X}  {:64}  *{}*",
                                                   piece.data() - member.content.data(),
                                                   to_hex(piece), text)
                                     : text);
    }
    TRY(send_to_unit(session, request));
  }
  return {};
}

Result<> listdir_command(Session& session, const Request& request) {
  const std::string_view output = request.value("OUTPUT", "NORMAL");
  const auto is = [&](std::string_view word) {
    return !output.empty() && word.starts_with(output);
  };
  if (!is("FULL") && !is("NORMAL") && !is("SHORT") && !is("STATUS")) {
    return jcl::invalid("OUTPUT= is FULL, NORMAL, SHORT or STATUS, not '{}'", output);
  }
  const bool with_members = !output.starts_with("ST");
  for (const std::string& name : request.names) {
    if (request.scope == Request::Scope::library) {
      const access::Library& library = *TRY(session.open(TRY(access::parse_library_name(name))));
      session.lines.push_back(fmt::format("STATUS DISPLAY       LIBRARY={:7}  {} OF {} BLOCKS USED",
                                          name, library.pages_used(), library.page_count()));
      for (const access::DirectoryEntry& entry : library.sublibraries()) {
        list_directory(session, library, {name, entry.sublibrary}, every_member(), with_members);
      }
      continue;
    }
    const bool whole = request.scope == Request::Scope::sublibrary;
    const auto place =
        TRY(whole ? access::SublibraryName::parse(name) : session.accessed_sublibrary());
    const auto generic = whole ? every_member() : TRY(access::MemberName::parse_generic(name));
    list_directory(session, *TRY(session.open(place)), place, generic, with_members);
  }
  return send_to_unit(session, request);
}

Result<> punch_command(Session& session, const Request& request) {
  const std::string_view format = request.value("FORMAT");
  if (!format.empty() && !std::string_view("NOHEADER").starts_with(format)) {
    return fail(Fault::unsupported, "FORMAT={} is not supported; only NOHEADER is", format);
  }
  const CodePage& code_page = session.step.task.code_page;
  jcl::CardOutput& syspch = session.step.syspch;
  const auto punch_text = [&](std::string_view text) {
    return syspch.punch(jcl::Card::from_text(text, code_page).columns);
  };
  const bool ends_data = TRY(request.yes("EOF", format.empty()));
  for (const access::Member& member : TRY(members_named(session, request))) {
    const access::DirectoryEntry& entry = member.entry;
    if (entry.form != access::MemberForm::cards) {
      return jcl::invalid("{} is not made of cards; use BACKUP, or vse get", entry.name.text());
    }
    const std::string mark = format.empty() ? TRY(unused_end_mark(member, code_page)) : "";
    if (format.empty()) {
      TRY(punch_text(fmt::format("CATALOG {:17} EOD={}{} REPLACE=YES", entry.name.text(), mark,
                                 entry.has_data ? " DATA=YES" : "")));
    }
    for (const Bytes card : pieces_of(member.content, jcl::card_columns)) TRY(syspch.punch(card));
    if (format.empty()) TRY(punch_text(mark));
  }
  return ends_data ? punch_text("/*") : Result<>{};
}

}  // namespace vse::libr
