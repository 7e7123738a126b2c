#include "access/vsam/catalog/store/entries.h"

namespace vse::vsam {

const std::string& name_of(const Entry& entry) {
  return std::visit([](const auto& value) -> const std::string& { return value.header.name; },
                    entry);
}

std::string target_of(const Entry& entry) {
  if (const auto* path = std::get_if<Path>(&entry)) return path->target;
  const auto* cluster = std::get_if<Cluster>(&entry);
  return cluster != nullptr && cluster->relation ? cluster->relation->base : std::string();
}

}  // namespace vse::vsam
