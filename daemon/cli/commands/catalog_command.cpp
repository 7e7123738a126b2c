#include <boost/json.hpp>

#include "base/text.h"
#include "daemon/cli/client/client.h"
#include "daemon/cli/commands/commands.h"

namespace vse::daemon {
namespace {

using Json = boost::json::value;

constexpr std::size_t cas_per_line = 64;

bool has_field(const Json& object, std::string_view key) {
  return object.as_object().contains(key);
}

std::string entry_table(const Json& entries) {
  std::string text;
  std::string catalog;
  for (const Json& entry : array_in(entries, "")) {
    if (std::exchange(catalog, text_in(entry, "catalog")) != catalog) {
      text += fmt::format("{}{}\n  {:44} {:8} {:>10} {:>7}  WHERE\n", text.empty() ? "" : "\n",
                          catalog, "NAME", "TYPE", "RECORDS", "TRACKS");
    }
    const auto figure = [&](std::string_view key) {
      return has_field(entry, key) ? std::to_string(number_in(entry, key)) : "";
    };
    std::string where = has_field(entry, "over") ? " over " + text_in(entry, "over") : "";
    for (const Json& volume :
         has_field(entry, "over") ? boost::json::array() : array_in(entry, "volumes"))
      where += ' ' + text_in(volume, "");
    if (has_field(entry, "unreadable")) where += "; unreadable: " + text_in(entry, "unreadable");
    text +=
        fmt::format("  {:44} {:8} {:>10} {:>7} {}\n", text_in(entry, "name"),
                    text_in(entry, "type"), figure("records"), figure("tracks"), printable(where));
  }
  return text.empty() ? "No entry matches.\n" : text;
}

std::string index_picture(const Json& entry) {
  const boost::json::array counts = array_in(entry, "index_records");
  std::string text;
  for (std::size_t level = counts.size(); level > 0; --level) {
    const std::uint64_t count = counts[level - 1].to_number<std::uint64_t>();
    std::string boxes;
    for (std::size_t drawn = 0; drawn < std::min<std::uint64_t>(count, cas_per_line / 2); ++drawn)
      boxes += "□ ";
    text += fmt::format("  level {} {:>7}  {}{}\n", level, count, trim_right(boxes),
                        count > cas_per_line / 2 ? " …" : "");
  }
  return text;
}

// Each CA is one character, as high as the share of its CIs that hold records.
std::vector<std::string_view> ca_marks(const Json& entry) {
  constexpr std::array<std::string_view, 9> heights{"_", "▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"};
  std::vector<std::string_view> marks;
  const std::uint64_t cis = number_in(entry.at("data"), "cis_per_ca");
  for (const Json& use : array_in(entry, "cas")) {
    marks.resize(number_in(use, "ca"), "·");
    marks.push_back(
        heights.at(std::min<std::size_t>(divide_up(8 * number_in(use, "used_cis"), cis), 8)));
  }
  return marks;
}

std::string component_picture(const Json& component, const std::vector<std::string_view>* marks) {
  std::string text =
      fmt::format("\n{}: CIs of {} bytes, {} in a CA\n", text_in(component, "name"),
                  number_in(component, "ci_bytes"), number_in(component, "cis_per_ca"));
  std::size_t ca = 0;
  for (const Json& extent : array_in(component, "extents")) {
    text += fmt::format(
        "  {:6} {:>13} ", text_in(extent, "volume"),
        fmt::format("{},{}", number_in(extent, "first_track"), number_in(extent, "tracks")));
    for (std::size_t own = 0; marks != nullptr && own < number_in(extent, "cas"); ++own, ++ca) {
      if (own % cas_per_line == 0) text += own == 0 ? " " : fmt::format("\n{:24}", "");
      text += ca < marks->size() ? (*marks)[ca] : "·";
    }
    text.resize(trim_right(text).size());
    text += '\n';
  }
  return text;
}

std::string cluster_picture(const Json& entry) {
  std::string text = fmt::format("{}, {} in {}\n  records of up to {} bytes",
                                 text_in(entry, "name"), text_in(entry, "type"),
                                 text_in(entry, "catalog"), number_in(entry, "record_bytes_max"));
  if (has_field(entry, "records")) text += fmt::format(": {}", number_in(entry, "records"));
  if (number_in(entry, "key_bytes") != 0)
    text += fmt::format("; key of {} at {}", number_in(entry, "key_bytes"),
                        number_in(entry, "key_offset"));
  if (has_field(entry, "index"))
    text += fmt::format("; splits: {} CI, {} CA", number_in(entry, "ci_splits"),
                        number_in(entry, "ca_splits"));
  text += '\n';
  if (has_field(entry, "index"))
    text += component_picture(entry.at("index"), nullptr) + index_picture(entry);
  const std::vector<std::string_view> marks = ca_marks(entry);
  text += component_picture(entry.at("data"), &marks);
  text +=
      "\nAn extent is its volume, first track and tracks. Each mark is a CA: █ all CIs hold "
      "records,\n▄ half do, _ it is emptied, · it was never used.\n";
  for (const Json& fault : array_in(entry, "faults"))
    text += fmt::format("FAULT: {}\n", printable(text_in(fault, "")));
  return text;
}

Result<ExitStatus> show_catalog(Invocation& invocation) {
  const std::string name = invocation.operands.empty() ? "*" : invocation.operands[0];
  const bool lists = name.find('*') != std::string::npos;
  Request request{"GET", {"v1", "entries"}};
  pass_options(invocation, {"catalog", "password"}, request);
  if (lists) request.query.emplace("name", name);
  if (!lists) request.path.push_back(name);
  return with_client(
      invocation, Client::WithoutSystem::refuse, [&](Client& client) -> Result<ExitStatus> {
        const Json answer = TRY(client.call_for_json(request));
        TRY(print_answer(invocation, answer,
                         lists                       ? entry_table(answer)
                         : has_field(answer, "data") ? cluster_picture(answer)
                                                     : entry_table(boost::json::array(1, answer))));
        return lists || array_in(answer, "faults").empty() ? ExitStatus::good
                                                           : ExitStatus::found_fault;
      });
}

}  // namespace

std::vector<Command> catalog_commands() {
  return {{"catalog",
           "[NAME]",
           "List the entries of the catalogs, or draw one cluster\nA name that ends in * lists the "
           "entries that start so.",
           {system_option,
            {"catalog", "NAME", "look in this catalog only"},
            {"password", "WORD", "the cluster's password"},
            json_option},
           {"vse catalog", "vse catalog 'BANK.*' --json", "vse catalog BANK.TRANS"},
           show_catalog}};
}

}  // namespace vse::daemon
