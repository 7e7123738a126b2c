#pragma once

#include "access/vsam/catalog/manage/work_entries.h"
#include "programs/idcams/archive/archive_file.h"
#include "programs/idcams/entries/deletion.h"
#include "programs/idcams/records/file_operand.h"

// Writes clusters and paths to an archive, and restores them from one.
namespace vse::idcams {

// Opens the archive's file, whose blocks are its records.
access::OpenedStream open_archive_file(Context& context, access::FileRequest request);

// Whether the cluster's space holds what VSAM did not write, as a library's does.
bool has_raw_contents(const vsam::Cluster& cluster);
// The ACB options for copying a cluster to or from an archive. Passwords are not checked again.
vsam::AcbOptions archive_access();
// Writes `entry`, then the records of `acb`, which is null for a cluster that is only a model.
Result<> write_cluster(ArchiveWriter& archive, const vsam::Cluster& entry, vsam::Acb* acb);

// What BACKUP, and RESTORE with XREF, list of an object.
std::string cross_reference_line(const vsam::Entry& entry);

// The next entry, or nothing at the archive's end. It passes over records that were not taken.
Result<std::optional<vsam::Entry>> read_entry(ArchiveReader& archive);

// Objects that are filled as work entries, and then enter the catalog together.
class StagedObjects {
 public:
  StagedObjects(Context& context, std::string catalog)
      : context_(context), catalog_(std::move(catalog)) {}

  // The archived entry without its space and statistics, ready to be defined again.
  static vsam::Cluster definition_from(const vsam::Cluster& archived);
  // Takes the records that follow in the archive.
  Result<> add_cluster(ArchiveReader& archive, const vsam::Cluster& definition);
  void add_path(vsam::Path path) { paths_.push_back(std::move(path)); }

  // An entry with the first object's name is deleted in the same change. If `keeps_dependents`,
  // what is defined over it stays.
  Result<> install(const vsam::Deletion& deletion, bool keeps_dependents = false);

 private:
  struct Staged {
    vsam::Cluster definition;
    std::unique_ptr<vsam::WorkEntry> entry;
  };

  Result<> load(ArchiveReader& archive, const Staged& staged);
  Result<> enter(vsam::CatalogAccess& access, vsam::Catalog& catalog, const Staged& staged);
  Result<> rebuild_indexes();

  Context& context_;
  std::string catalog_;
  std::vector<Staged> clusters_;
  std::vector<vsam::Path> paths_;
  // An ESDS whose records got other addresses, so that pointers to them must be made anew.
  bool addresses_moved_ = false;
  // The alternate indexes to build again, each with the name of its base.
  std::vector<std::pair<std::string, std::string>> stale_indexes_;
};

}  // namespace vse::idcams
