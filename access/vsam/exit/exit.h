#pragma once

#include <functional>

#include "access/vsam/buffers/request_context.h"
#include "access/vsam/model/cluster.h"
#include "access/vsam/stores/record_store.h"

namespace vse::vsam {

// The `exit_token` of a cluster whose records an exit has taken. It opens with that exit only.
constexpr std::uint64_t owned_token = 1;

// What an exit may use. It is valid as long as the exit exists.
struct ExitSite {
  RequestContext* context = nullptr;
  // An exit may change only `exit_token` in this entry.
  Cluster* cluster = nullptr;
  // The records on the cluster's own volumes.
  RecordStore* own = nullptr;
  // The cluster that Exit::companion() names, which is committed together with this one.
  Cluster* companion = nullptr;
  RecordStore* companion_records = nullptr;
  // For long work: frees the buffers read so far, and fails in a cancelled task.
  std::function<Result<>()> release_buffers;
  // Whether the first OPEN was for output.
  bool output = false;
};

// Intercepts all requests to one open base cluster by acting as its RecordStore. Every call but the
// first three needs the latch. An Error made by refuse() becomes the request's feedback.
class Exit : public RecordStore {
 public:
  // True if the exit holds the records, and those on the volumes are ignored.
  virtual bool owns_records() const { return false; }
  // For an owner: nothing was loaded since the cluster was defined or reset.
  virtual bool is_empty() const { return false; }
  virtual std::string companion() const { return {}; }

  // At the first OPEN.
  virtual Result<> attach(const ExitSite& site) = 0;
  // Called again if the request had to let go of the latch.
  virtual Result<> before_request(std::string_view /*filename*/, bool /*changes*/) { return {}; }
  // Before a GET delivers the record.
  virtual Result<> after_read(const void* /*string*/, Bytes /*key*/, Bytes /*record*/) {
    return {};
  }
  // Makes the request's changes final or, if it failed, takes them back.
  virtual Result<> after_request(bool succeeded) = 0;
  // At TCLOSE and CLOSE, before the commit.
  virtual Result<> settle(bool /*has_writer*/) { return {}; }

  // Exclusive control against other systems. After `taken` or `busy`, the caller must read again.
  enum class Hold { had, taken, busy };
  virtual Result<Hold> hold(const void* /*acb*/, const void* /*string*/, Bytes /*key*/) {
    return Hold::had;
  }
  virtual void release(const void* /*string_or_acb*/) {}
};

// Decides which clusters of a system have an exit. Any thread may call.
class Exits {
 public:
  virtual ~Exits() = default;
  // Whether open() would give an exit, and whether that would own the records.
  virtual bool covers(std::string_view catalog, const Cluster& cluster) const = 0;
  virtual bool owns(std::string_view catalog, const Cluster& cluster) const = 0;
  // If `name` is an exit's companion, the name of that exit's cluster; otherwise `name`.
  virtual std::string principal_of(std::string_view catalog, const std::string& name) const = 0;
  // With no lock held.
  virtual Result<std::unique_ptr<Exit>> open(access::Task& task, const std::string& catalog,
                                             const Cluster& cluster) = 0;
  // Just before a DELETE or reset is committed, which an Error prevents.
  virtual Result<> emptied(access::Task& task, const std::string& catalog,
                           const Cluster& cluster) = 0;
  // The same for ALTER NEWNAME.
  virtual Result<> renamed(access::Task& task, const std::string& catalog, const Cluster& cluster,
                           const std::string& new_name) = 0;
};

}  // namespace vse::vsam
