#include "access/vsam/catalog/manage/rename_entry.h"

#include "access/vsam/catalog/manage/names.h"

namespace vse::vsam {
namespace {

template <class T>
Result<> move_entry(Catalog& catalog, const std::string& name, const std::string& new_name) {
  T entry = *catalog.find<T>(name);
  TRY(catalog.erase(entry));
  entry.header.name = new_name;
  return catalog.put(std::move(entry));
}

Result<> redirect_dependent(Catalog& catalog, const std::string& name, const std::string& target) {
  if (const auto* stored = catalog.find<Path>(name)) {
    Path path = *stored;
    path.target = target;
    return catalog.put(std::move(path));
  }
  Cluster index = *catalog.find<Cluster>(name);
  index.relation->base = target;
  return catalog.put(std::move(index));
}

}  // namespace

Result<> rename_entry(Catalog& catalog, const std::string& name, const std::string& new_name) {
  TRY(check_new_name(catalog, new_name));
  if (const Cluster* owner = catalog.owner_of_component(name)) {
    Cluster cluster = *owner;
    (cluster.data.name == name ? cluster.data : *cluster.index).name = new_name;
    return catalog.put(std::move(cluster));
  }
  if (catalog.find<Path>(name) != nullptr) return move_entry<Path>(catalog, name, new_name);
  if (catalog.find<NonVsam>(name) != nullptr) return move_entry<NonVsam>(catalog, name, new_name);
  if (catalog.find<Cluster>(name) == nullptr)
    return catalog_error(CatalogCode::wrong_entry_type, "a catalog cannot be renamed");
  for (const std::string& dependent : catalog.dependents(name))
    TRY(redirect_dependent(catalog, dependent, new_name));
  return move_entry<Cluster>(catalog, name, new_name);
}

}  // namespace vse::vsam
