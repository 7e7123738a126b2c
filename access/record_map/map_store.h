#pragma once

#include <functional>

#include "access/piocs/task.h"
#include "access/record_map/record_map.h"

namespace vse::vsam {
class Vsam;
}

namespace vse::maps {

// In the master catalog. The first map to be stored defines it.
constexpr std::string_view map_file_name = "VSE.VSAM.RECORD.MAPPING.DEFS";

// A cluster, or a disk or tape file. It need not exist: a map outlives DELETE and DEFINE.
struct MappedFile {
  std::string file_id;
  std::string catalog;  // empty: wherever it is

  // True if the catalogs are the same, or either is unspecified.
  bool matches_catalog(const MappedFile& asked) const {
    return catalog.empty() || asked.catalog.empty() || catalog == asked.catalog;
  }
  bool operator==(const MappedFile&) const = default;
};

struct StoredMap {
  MappedFile file;
  RecordMap map;
};

// For a copy that is kept elsewhere.
ByteVector to_bytes(const RecordMap& map);
Result<RecordMap> map_from_bytes(Bytes bytes);

// The record maps of a system. Any thread may make one, but not inside a CatalogAccess.
class MapStore {
 public:
  MapStore(vsam::Vsam& vsam, access::Task& task) : vsam_(vsam), task_(task) {}

  // The map that applies: one for the file's own catalog before one for any, and for a path that
  // has none, its base cluster's. Without `map_name` it is the only one, or else the one named
  // DEFAULT. Nothing if there is no map; an Error if the choice is ambiguous.
  Result<std::optional<RecordMap>> find(const MappedFile& file, std::string_view map_name = {});
  // Those of one file-id, or with none given, all.
  Result<std::vector<StoredMap>> list(std::string_view file_id = {});

  // The file and catalog under which the applicable map is stored; `file` if there is no map.
  Result<MappedFile> locate(const MappedFile& file, std::string_view map_name);

  // Edits the stored map in place. An empty optional means no map, both on entry and on return.
  using Change = std::function<Result<>(std::optional<RecordMap>&)>;
  // One atomic change to the map with just that file-id, catalog and name. The map is checked.
  Result<> change(const MappedFile& file, const std::string& map_name, const Change& edit);
  // Adds or replaces.
  Result<> put(const MappedFile& file, const RecordMap& map);

 private:
  vsam::Vsam& vsam_;
  access::Task& task_;
};

}  // namespace vse::maps
