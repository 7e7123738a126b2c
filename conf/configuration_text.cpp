#include "conf/configuration_text.h"

#include <fmt/format.h>
#include <yaml-cpp/yaml.h>

namespace vse::conf {
namespace {

std::string address_list(const std::vector<Address>& addresses) {
  return fmt::format("[{:03X}]", fmt::join(addresses, ", "));
}

YAML::Node disk_node(const Disk& disk) {
  YAML::Node node;
  node.SetStyle(YAML::EmitterStyle::Flow);
  node["address"] = fmt::format("{:03X}", disk.address);
  for (const auto& [key, text] : {std::pair{"volser", &disk.volser},
                                  {"type", &disk.type},
                                  {"image", &disk.image},
                                  {"overlay", &disk.overlay}}) {
    if (!text->empty()) node[key] = *text;
  }
  if (disk.read_only) node["read_only"] = true;
  if (disk.create) node["create"] = true;
  return node;
}

Result<YAML::Node> rule_for_copy(
    const RedirectRule& rule, YAML::Node node,
    const std::function<Result<std::string>(const std::string&)>& own_database) {
  using Handler = RedirectRule::Handler;
  if (rule.handler == Handler::capture || rule.handler == Handler::none) return node;
  if (rule.owner == RedirectRule::Owner::vsam) {
    YAML::Node plain;
    plain["catalog"] = rule.catalog;
    plain["cluster"] = rule.cluster;
    plain["handler"] = "none";
    return plain;
  }
  if (rule.handler == Handler::postgresql) {
    return fail(Fault::unsupported,
                "PostgreSQL owns the records of {} (vse.yaml line {}), and a copy of the system "
                "must not change them; use a system in which VSAM or SQLite owns them",
                rule.cluster, rule.line);
  }
  node["options"]["database"] =
      TRY(own_database(rule.database.empty() ? "redirect.db" : rule.database));
  return node;
}

}  // namespace

Result<std::string> text_for_copy(
    const Configuration& configuration, const std::string& original_text,
    const std::function<Result<std::string>(const std::string&)>& own_database) {
  YAML::Node root = YAML::Load(original_text);
  root.remove("users");
  root.remove("network");
  root["code_page"] = configuration.code_page;
  root["disks"] = YAML::Node(YAML::NodeType::Sequence);
  for (const Disk& disk : configuration.disks) root["disks"].push_back(disk_node(disk));
  root["tapes"] = YAML::Load(address_list(configuration.tapes));
  root["readers"] = YAML::Load(address_list(configuration.readers));
  root["punches"] = YAML::Load(address_list(configuration.punches));
  root["printers"] = YAML::Load(address_list(configuration.printers));
  root["standard_labels"] = configuration.standard_labels;
  root["library_search"] = configuration.library_search;
  root["limits"]["step_seconds"] = configuration.limits.step_seconds;
  for (std::size_t index = 0; index < configuration.redirect.size(); ++index) {
    root["redirect"][index] = TRY(rule_for_copy(
        configuration.redirect[index], YAML::Clone(root["redirect"][index]), own_database));
  }
  return YAML::Dump(root) + '\n';
}

std::string yaml_text(const std::string& text) {
  YAML::Emitter emitter;
  emitter << YAML::Flow << YAML::BeginSeq << text << YAML::EndSeq;
  const std::string_view list = emitter.c_str();
  return std::string(list.substr(1, list.size() - 2));
}

}  // namespace vse::conf
