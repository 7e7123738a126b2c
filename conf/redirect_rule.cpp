#include "base/text.h"
#include "conf/yaml_reader.h"

namespace vse::conf {
namespace {

using Handler = RedirectRule::Handler;

bool has_wildcard(std::string_view pattern) {
  return pattern.find_first_of("*?") != std::string_view::npos;
}

Result<> read_pattern(const YamlReader& yaml, const YAML::Node& node, std::string& into) {
  TRY(yaml.read_text(node, into));
  into = upper(into);
  if (!into.empty() &&
      into.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789@#$-{.*?") == std::string::npos)
    return {};
  return yaml.fault(node, fmt::format("'{}' is no name, or pattern with * and ?", printable(into)));
}

Result<> read_table_options(const YamlReader& yaml, const YAML::Node& node, RedirectRule& rule) {
  YamlReader::Keys keys{"database", "table", "map", "timeout_seconds"};
  if (rule.handler == Handler::postgresql)
    keys.insert(keys.end(), {"password_env", "password_file"});
  if (node.IsMap() && node["password"])
    return yaml.fault(node,
                      "a password does not belong in this file; use password_env or password_file");
  TRY(yaml.check_keys(node, keys));
  TRY(yaml.read_text(node["database"], rule.database));
  TRY(yaml.read_text(node["table"], rule.table));
  TRY(yaml.read_text(node["password_env"], rule.password_env));
  TRY(yaml.read_text(node["password_file"], rule.password_file));
  if (!rule.password_env.empty() && !rule.password_file.empty())
    return yaml.fault(node, "give password_env or password_file, not both");
  if (!rule.table.empty() && has_wildcard(rule.cluster))
    return yaml.fault(node["table"],
                      "a table is for one cluster, so the rule can have no wildcard");
  return yaml.read_number(node["timeout_seconds"], 1, 86'400, rule.timeout_seconds);
}

Result<> read_filter(const YamlReader& yaml, const YAML::Node& node, RedirectRule& rule) {
  for (const YAML::Node& item : TRY(yaml.one_or_more(node["operations"])))
    rule.operations += "IUD"[TRY(yaml.one_of(item, {"insert", "update", "delete"}))];
  rule.changed = TRY(yaml.texts(node["changed"]));
  for (const std::string& job : TRY(yaml.texts(node["ignore_jobs"])))
    rule.ignore_jobs.push_back(upper(job));
  const YAML::Node where = node["where"];
  if (YamlReader::is_absent(where)) return {};
  if (!where.IsMap())
    return yaml.fault(where, "expected fields with their values, such as {REGION: [N, S]}");
  for (const auto& entry : where) {
    std::vector<std::string>& values = rule.where[TRY(yaml.text(entry.first))];
    if (!values.empty()) return yaml.fault(entry.first, "this field is given twice");
    values = TRY(yaml.texts(entry.second));
    if (values.empty()) return yaml.fault(entry.first, "this field needs a value");
  }
  return {};
}

Result<> read_capture_options(const YamlReader& yaml, const YAML::Node& node, RedirectRule& rule) {
  TRY(yaml.check_keys(
      node, {"mode", "delta", "origin", "map", "operations", "changed", "where", "ignore_jobs"}));
  if (node["mode"])
    rule.is_cumulative = TRY(yaml.one_of(node["mode"], {"journal", "cumulative"})) == 1;
  TRY(read_pattern(yaml, node["delta"], rule.delta));
  const auto stars = std::ranges::count(rule.delta, '*');
  if (stars > 1 || rule.delta == "*" || rule.delta == rule.cluster ||
      rule.delta.find('?') != std::string::npos || (stars == 0 && has_wildcard(rule.cluster)))
    return yaml.fault(
        node["delta"],
        "each cluster needs a delta of its own; one * stands for its name, as in '*.DELTA'");
  TRY(yaml.read_text(node["origin"], rule.origin));
  if (rule.origin.size() > 8)
    return yaml.fault(node["origin"], "an origin has 8 characters at most");
  return read_filter(yaml, node, rule);
}

}  // namespace

Result<RedirectRule> read_redirect_rule(const YamlReader& yaml, const YAML::Node& node) {
  TRY(yaml.check_keys(
      node,
      {"cluster", "catalog", "owner", "handler", "options", "ignore_error", "put_requests_only"},
      {"cluster"}));
  RedirectRule rule{.line = static_cast<unsigned>(node.Mark().line + 1)};
  TRY(read_pattern(yaml, node["catalog"], rule.catalog));
  TRY(read_pattern(yaml, node["cluster"], rule.cluster));
  if (node["handler"])
    rule.handler = static_cast<Handler>(
        TRY(yaml.one_of(node["handler"], {"sqlite", "postgresql", "capture", "none"})));
  const bool has_table = rule.handler == Handler::sqlite || rule.handler == Handler::postgresql;
  if (has_table && !node["owner"])
    return yaml.fault(
        node, "`owner` is missing: redirector if the table is the data, vsam if it is a copy");
  if (node["owner"])
    rule.owner =
        static_cast<RedirectRule::Owner>(TRY(yaml.one_of(node["owner"], {"vsam", "redirector"})));
  const bool is_owned = rule.owner == RedirectRule::Owner::redirector;
  if (is_owned && !has_table)
    return yaml.fault(node["owner"], "owner: redirector needs the handler sqlite or postgresql");
  TRY(yaml.read_flag(node, "ignore_error", rule.ignore_error));
  TRY(yaml.read_flag(node, "put_requests_only", rule.put_requests_only));
  if ((rule.ignore_error || rule.put_requests_only) && (is_owned || !has_table))
    return yaml.fault(node, "ignore_error and put_requests_only are for a table with owner: vsam");
  const YAML::Node options = node["options"];
  if (YamlReader::is_absent(options)) return rule;
  if (rule.handler == Handler::none) return yaml.fault(options, "the handler none has no options");
  TRY(has_table ? read_table_options(yaml, options, rule)
                : read_capture_options(yaml, options, rule));
  TRY(yaml.read_text(options["map"], rule.map));
  return rule;
}

}  // namespace vse::conf
