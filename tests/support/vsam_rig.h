#pragma once

#include "access/sam_esds/sam_space.h"
#include "access/vsam/examine/examination.h"
#include "access/vsam/requests/rpl.h"
#include "tests/support/io_rig.h"

namespace vse::test {

using Records = std::vector<std::string>;

struct VsamRigOptions {
  std::size_t buffer_bytes = 8 << 20;
  std::vector<RigDisk> disks = {{"DOSRES", 120}, {"SYSWK1", 120}, {"SYSWK2", 40}};
  std::string folder = ".";
};

// An IoRig with the default catalogs on its first two disks, from cylinder 10 on. Built again over
// the same files, it is the system after a restart. Files are in the master catalog.
class VsamRig : public IoRig {
 public:
  explicit VsamRig(FileSystem& files, const VsamRigOptions& options = {});

  void define(const vsam::Cluster& cluster, access::Task* in = nullptr);
  void define_path(const std::string& name, const std::string& target, bool update = true);
  Result<std::unique_ptr<vsam::Acb>> try_open(const std::string& name,
                                              const vsam::AcbOptions& options = {},
                                              access::Task* in = nullptr);
  std::unique_ptr<vsam::Acb> open(const std::string& name, const vsam::AcbOptions& options = {},
                                  access::Task* in = nullptr);
  // Opens the cluster for any request, even while it is empty, and upgrades its alternate indexes
  // from the start.
  std::unique_ptr<vsam::Acb> open_for_changes(const std::string& name,
                                              vsam::AcbOptions options = {},
                                              access::Task* in = nullptr);
  void load(const std::string& name, const Records& records);
  Records read_all(const std::string& name);
  // The records of each data CI that has any, in RBA order.
  std::vector<Records> read_cis(const std::string& name);
  vsam::Cluster entry(const std::string& name);
  bool has_entry(const std::string& name);
  Records faults(const std::string& name);

  vsam::Vsam vsam;
  vsam::SamSpace sam_space{vsam};
};

// A cluster on SYSWK1 and DOSRES with TRACKS(`tracks` `tracks`) and 512-byte CIs.
vsam::Cluster cluster_of(vsam::Organisation organisation, const std::string& name,
                         std::uint32_t record_bytes_max, std::uint32_t tracks = 5);
vsam::Cluster ksds_of(const std::string& name, std::uint32_t key_bytes,
                      std::uint32_t record_bytes_max, std::uint32_t tracks = 5);
vsam::Cluster aix_of(const std::string& name, const std::string& base, std::uint32_t key_bytes,
                     std::uint32_t key_offset, bool unique);

// `number` in `key_bytes` digits, padded with periods.
std::string numbered_record(std::uint64_t number, std::size_t key_bytes, std::size_t record_bytes);

// An Rpl that takes and returns strings, with one function for each common request.
class Requests : public vsam::Rpl {
 public:
  using Rpl::Rpl;

  vsam::Feedback next();
  vsam::Feedback previous();
  vsam::Feedback read(std::string_view search_key, vsam::Intent intent = vsam::Intent::no_update);
  vsam::Feedback read(std::uint64_t search_number, vsam::Intent intent = vsam::Intent::no_update);
  vsam::Feedback point_at(std::string_view search_key);
  vsam::Feedback append(std::string_view text);
  vsam::Feedback insert(std::string_view text, std::uint64_t at_number = 0);
  vsam::Feedback rewrite(std::string_view text);
  std::string text() const { return std::string(chars_of(record())); }

 private:
  void use(vsam::Processing processing, vsam::Intent intent = vsam::Intent::no_update,
           vsam::Direction direction = vsam::Direction::forward);
};

}  // namespace vse::test

namespace vse::vsam {
void PrintTo(Feedback feedback, std::ostream* out);
}
