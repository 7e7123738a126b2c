#pragma once

#include <map>
#include <set>

#include "access/vsam/catalog/store/entries.h"
#include "access/vsam/catalog/store/free_space.h"
#include "access/vtoc/volume.h"

namespace vse::vsam {

class BufferPool;
class CatalogFile;
struct RequestContext;

constexpr std::string_view master_catalog_label = "Z9999996.VSAMDSPC.";
constexpr std::string_view user_catalog_label = "Z9999994.VSAMDSPC.";
constexpr std::string_view data_space_label = "Z9999992.VSAMDSPC.";

// One catalog, read whole into memory. Reach it through a CatalogAccess, and keep no pointer into
// it longer than that. It keeps the VTOC labels of unique components in step with their entries.
class Catalog {
 public:
  template <class T>
  using Table = std::map<std::string, T, std::less<>>;

  // With `fresh` as its own description, the catalog is a new, empty one.
  static Result<std::unique_ptr<Catalog>> open(RequestContext& context, BufferPool& pool,
                                               const access::Volume& volume,
                                               std::uint32_t anchor_track,
                                               std::optional<Cluster> fresh = std::nullopt);
  ~Catalog();

  // The KSDS that holds the entries.
  const Cluster& self() const;
  const std::string& name() const { return self().name(); }
  const access::Volume& volume() const;
  std::uint32_t anchor_track() const;
  void set_header(EntryHeader header);

  template <class T>
  const Table<T>& all() const {
    return std::get<Table<T>>(tables_);
  }
  // Null if there is none.
  template <class T>
  const T* find(std::string_view name) const {
    const auto found = all<T>().find(name);
    return found == all<T>().end() ? nullptr : &found->second;
  }
  const Cluster* owner_of_component(std::string_view name) const;
  // Entries and components share one set of names.
  bool uses_name(std::string_view name) const;
  std::vector<std::string> names_starting(const std::string& prefix) const;
  std::optional<EntryType> type_of(std::string_view name) const;
  // For a component, its cluster's header. Null if there is no such entry.
  const EntryHeader* header_of(std::string_view name) const;
  // The alternate indexes and paths that are defined directly over `name`.
  std::vector<std::string> dependents(std::string_view name) const;
  // The cluster at the bottom of a path, alternate index or component; else `name` itself.
  std::string base_of(std::string name) const;
  // Taking space from it counts as a change.
  FreeSpace& free_space(const std::string& volser);
  std::vector<channel::TrackRange> free_tracks(const std::string& volser) const;

  // Adds or replaces an entry.
  Result<> put(Entry entry);
  // `entry` must be as it is stored in the catalog.
  Result<> erase(Entry entry);

  bool changed() const { return changed_; }
  Result<> write();
  void committed();

 private:
  explicit Catalog(RequestContext& context);
  void remember(Entry entry);
  void forget(const Entry& entry);
  void rebuild_free_space(const std::string& volser);
  void take_space_of(const Cluster& cluster);
  Result<> extend_self(Component& component);

  RequestContext& context_;
  std::unique_ptr<CatalogFile> file_;
  std::tuple<Table<Cluster>, Table<Path>, Table<NonVsam>, Table<CatalogLink>, Table<OwnedVolume>>
      tables_;
  Table<std::string> component_owners_;
  std::set<std::pair<std::string, std::string>> dependencies_;
  Table<FreeSpace> free_space_;
  bool changed_ = false;
};

}  // namespace vse::vsam
