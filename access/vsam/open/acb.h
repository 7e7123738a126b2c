#pragma once

#include <functional>
#include <memory>

#include "access/liocs/common/block_file.h"
#include "access/vsam/model/cluster.h"
#include "access/vsam/model/feedback.h"

namespace vse::vsam {

class AlternateIndex;
class BufferPool;
class Exit;
class OpenCluster;
class Sphere;
class SphereInUse;
class UpgradeSet;
class Vsam;

// A cluster, alternate index or path.
struct FileName {
  std::string name;
  std::string catalog;  // empty for the master catalog
  // What its DLBL says, if it has one: DISP and the buffer operands.
  access::DiskLabel label;

  // From the DLBL with that filename. The Error is an OPEN error.
  static Result<FileName> from_label(const access::Task& task, std::string_view filename);
  static Result<FileName> from_label(const access::Task& task, const access::DiskLabel& label);
};

struct AcbOptions {
  bool output = false;
  bool reset = false;               // MACRF=RST: empty a reusable cluster
  bool sequential_inserts = false;  // MACRF=SIS
  bool name_sharing = false;        // MACRF=DSN
  unsigned strings = 1;
  // These can only increase a file's reserved buffers and its read-ahead.
  std::uint32_t data_buffers = 0;
  std::uint32_t index_buffers = 0;
  std::uint32_t buffer_bytes = 0;
  // MACRF=LSR. The first to open a sphere chooses its pool.
  std::shared_ptr<BufferPool> pool;
  std::string password;

  // For the system's own programs, which need what VSE gives its language run-times and utilities.
  bool allow_empty = false;    // an empty file opens for input
  bool load_mode = true;       // an empty file takes sequential PUTs only
  bool build_indexes = false;  // an empty base upgrades its empty alternate indexes, as AIXBLD does
  bool exclusive = false;      // as SHAREOPTIONS(1)
  bool sam_blocks = false;     // a SAM ESDS gives and takes whole blocks
  bool updates_only = false;   // its output adds no records to a SAM ESDS
  bool accepts_unfinished = false;  // opens a SAM ESDS whose writer failed
  bool quiet = false;               // no message on the console
  bool password_checked = false;
};

// An open VSAM file. It belongs to one task; requests go through its Rpls, which it outlives.
class Acb {
 public:
  // A failure's code is an OpenCode, and its text the message 4228I that the console shows.
  static Result<std::unique_ptr<Acb>> open(Vsam& vsam, access::Task& task, const FileName& file,
                                           const AcbOptions& options = {});
  static Result<std::unique_ptr<Acb>> open(Vsam& vsam, access::Task& task,
                                           std::string_view filename,
                                           const AcbOptions& options = {});
  Acb(const Acb&) = delete;
  Acb& operator=(const Acb&) = delete;
  // Closes it as after an abnormal end.
  ~Acb();

  // What OPEN warned of; OpenCode::ok if nothing.
  OpenCode warning() const { return warning_; }
  const std::string& warning_text() const { return warning_text_; }
  const FileName& file() const { return file_; }
  // The cluster that holds the records, as it was at OPEN.
  const Cluster& cluster() const { return cluster_; }
  // The length of the key that orders the records: through a path, the alternate key.
  std::uint32_t key_bytes() const { return key_bytes_; }
  std::uint32_t key_offset() const { return key_offset_; }
  struct Lengths {
    std::size_t shortest, longest;
  };
  // The lengths that a record may have.
  Lengths record_lengths() const { return record_lengths_; }
  bool is_path() const { return path_ != nullptr; }
  // Its requests pass through a redirection or a capture, which may refuse any of them.
  bool has_exit() const { return exit_ != nullptr; }
  // True if nothing had been loaded at OPEN. Unlike Cluster::is_empty(), it covers redirected
  // records.
  bool was_empty() const { return was_empty_; }
  bool is_loading() const { return loading_; }
  // Whether another ACB has the cluster open for output.
  bool has_other_writer() const;
  // SHOWCB: the cluster as it is now.
  Cluster show() const;

  // TCLOSE: all that was written is safe against a crash, and load mode ends. The file stays open.
  Result<> temporary_close();
  // Also carries out the DLBL's DISP.
  Result<> close(access::StepEnd end = access::StepEnd::normal);
  // Commits other ACBs' writes too, so that a reader passes on nothing that a crash could undo.
  Result<> commit_others();
  // With the latch held. The Error says so if the cluster has no exit.
  Result<> call_exit(const std::function<Result<>(Exit&)>& work);
  // Closes it without committing. Only for a cluster that nobody else has open.
  Result<> abandon() { return leave_sphere(false); }
  // For work files: drops the records of an ESDS from `rba` on.
  Result<> truncate(Rba rba);

 private:
  friend class Opening;
  friend class Rpl;
  friend class Examination;
  Acb(Vsam& vsam, access::Task& task, FileName file, AcbOptions options);
  // With the latch held.
  void begin_request() const;
  Result<> leave_sphere(bool commits, access::StepEnd end = access::StepEnd::abnormal);
  Result<> dispose(access::StepEnd end);

  Vsam& vsam_;
  access::Task& task_;
  FileName file_;
  AcbOptions options_;
  OpenCode warning_ = OpenCode::ok;
  std::string warning_text_;
  Cluster cluster_;
  std::uint32_t key_bytes_ = 0;
  std::uint32_t key_offset_ = 0;
  Lengths record_lengths_{};
  bool was_empty_ = false;
  bool loading_ = false;
  unsigned strings_in_use_ = 0;
  // Records that were read without the latch, and are not in the statistics yet.
  mutable std::uint64_t retrieved_ahead_ = 0;

  // Null once closed.
  std::shared_ptr<Sphere> sphere_;
  std::vector<std::unique_ptr<SphereInUse>> in_use_;
  OpenCluster* target_ = nullptr;
  Exit* exit_ = nullptr;
  std::vector<std::unique_ptr<AlternateIndex>> indexes_;
  AlternateIndex* path_ = nullptr;
  std::unique_ptr<UpgradeSet> upgrade_;
};

// Message 4228I, as an Error whose code is `code`.
Error open_error(OpenCode code, const FileName& file, std::string_view cause,
                 Fault fault = Fault::bad_request);

}  // namespace vse::vsam
