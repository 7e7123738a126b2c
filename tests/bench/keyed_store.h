#pragma once

#include <functional>
#include <memory>

#include "base/bytes.h"

namespace vse::bench {

constexpr std::size_t key_bytes = 16;
constexpr std::size_t record_bytes = 200;

// A keyed file in the current folder, open for one piece of work. The key starts each record.
class KeyedStore {
 public:
  enum class Work { load, read, insert };

  virtual ~KeyedStore() = default;
  virtual void open(Work work) = 0;
  virtual void put(Bytes record) = 0;
  // These copy the record into `area`.
  virtual bool get(Bytes key, Buffer area) = 0;
  virtual bool next(Buffer area) = 0;
  // What was written is on the disk when this returns.
  virtual void close() = 0;
};

using StoreMaker = std::function<std::unique_ptr<KeyedStore>()>;

// On three 3390-3 volumes. With `extra_large`, it may pass 4 GB.
std::unique_ptr<KeyedStore> make_ksds(std::size_t buffer_bytes, bool extra_large = false);
// Clusters of one system, each with a partition's task and a volume of its own. At most three.
std::vector<std::unique_ptr<KeyedStore>> make_ksds_for_partitions(std::size_t count);
std::unique_ptr<KeyedStore> make_lmdb();
std::unique_ptr<KeyedStore> make_lmdb_writing_to_its_map();
std::unique_ptr<KeyedStore> make_sqlite();
std::unique_ptr<KeyedStore> make_berkeley_db();
// It has no keyed access.
std::unique_ptr<KeyedStore> make_plain_file(const std::string& path);

}  // namespace vse::bench
