#include "access/vsam/examine/examination.h"

#include "access/piocs/excp.h"
#include "access/vsam/examine/structure_check.h"
#include "access/vsam/open/vsam.h"
#include "access/vsam/views/alternate_index.h"
#include "base/text.h"

namespace vse::vsam {

// One examination, with access to the ACB's open clusters.
class Examination {
 public:
  Examination(Vsam& vsam, access::Task& task, const FileName& file, const ExamineOptions& options)
      : vsam_(vsam),
        task_(task),
        catalog_(file.catalog),
        options_(options),
        faults_(findings_, options.faults_max) {}

  Result<Findings> run(const std::string& name) {
    const auto acb = TRY(open(name, options_.password_checked));
    TRY(check_structure(*acb, findings_));
    if (!options_.data || findings_.fault_count > 0 || acb->cluster().is_empty()) return findings_;
    if (const auto& relation = acb->cluster().relation) {
      const auto base = TRY(open(relation->base, true));
      TRY(check_pointers(*acb, *base));
      return findings_;
    }
    const std::vector<std::string> indexes = TRY(built_indexes(acb->cluster().name()));
    for (const std::string& index_name : indexes) {
      const auto index = TRY(open(index_name, true));
      Findings of_index;
      const std::size_t faults_before = faults_.count();
      TRY(check_structure(*index, of_index));
      if (faults_.count() == faults_before) TRY(check_pointers(*index, *acb));
    }
    return findings_;
  }

 private:
  Result<std::unique_ptr<Acb>> open(const std::string& name, bool password_checked) {
    auto acb = TRY(Acb::open(vsam_, task_, FileName{name, catalog_},
                             {.password = options_.password,
                              .allow_empty = true,
                              .exclusive = true,
                              .accepts_unfinished = true,
                              .quiet = true,
                              .password_checked = password_checked}));
    if (acb->is_path())
      return fail(Fault::bad_request,
                  "{} is a path; examine its alternate index or its base cluster", name);
    return acb;
  }

  // An index that is not upgraded may be out of date, and that is no fault of the base's.
  Result<std::vector<std::string>> built_indexes(const std::string& base) {
    CatalogAccess access(vsam_.catalogs(), task_);
    const Catalog* catalog = TRY(access.open(catalog_));
    std::vector<std::string> names = catalog->dependents(base);
    std::erase_if(names, [&](const std::string& name) {
      const auto* index = catalog->find<Cluster>(name);
      return index == nullptr || index->is_empty() || !index->relation->upgrade;
    });
    return names;
  }

  Result<> check_structure(Acb& acb, Findings& findings) {
    RequestContext& context = acb.sphere_->context();
    const std::lock_guard latch(context.latch);
    context.begin(task_);
    return StructureCheck(context, *acb.target_, findings, faults_).run(options_);
  }

  // Each pointer must lead to a record with its key, once; then equal counts show that none is
  // missing.
  Result<> check_pointers(Acb& index_acb, Acb& base_acb) {
    RequestContext& context = base_acb.sphere_->context();
    const std::lock_guard latch(context.latch);
    context.begin(task_);
    const Cluster& index = index_acb.cluster();
    findings_.alternate_indexes_checked.push_back(index.name());
    AlternateIndex path(*index_acb.target_, *base_acb.target_);
    std::uint64_t pointers = 0;
    Cursor cursor;
    for (auto found = path.seek(cursor, Key({}, path.key_bytes(), 0), Match::at_least);
         !found || *found; found = path.step(cursor, Direction::forward)) {
      const bool leads_to_record = TRY(faults_.passes(found));
      if (!leads_to_record && refusal_in(found.error()) != Feedback::dangling_pointer) return {};
      if (leads_to_record) ++pointers;
      if (cursor.slot == 0) check_pointer_list(index, cursor.pointers);
      if (task_.cancelled) return access::task_cancelled();
      ++context.request;
      TRY(base_acb.sphere_->prepare(false));
    }
    std::uint64_t keyed_records = 0;
    RecordStore& base = base_acb.target_->records();
    cursor = {};
    for (auto found = base.seek(cursor, Key({}, base.key_bytes(), 0), Match::at_least);
         TRY(faults_.passes(found)) && *found; found = base.step(cursor, Direction::forward)) {
      if (!alternate_key(index, cursor.record).empty()) ++keyed_records;
      if (task_.cancelled) return access::task_cancelled();
      ++context.request;
      TRY(base_acb.sphere_->prepare(false));
    }
    if (pointers < keyed_records)
      faults_.add("{} reaches {} of the {} records of its base; rebuild it with BLDINDEX",
                  index.name(), pointers, keyed_records);
    return {};
  }

  void check_pointer_list(const Cluster& index, const AixRecord& record) {
    std::vector<std::string_view> pointers;
    for (std::size_t at = 0; at < record.count(); ++at)
      pointers.push_back(chars_of(record.pointer(at)));
    std::ranges::sort(pointers);
    const bool repeats = std::ranges::adjacent_find(pointers) != pointers.end();
    if (repeats || (index.relation->unique_key && record.count() > 1)) {
      faults_.add("{} has {} for the key X'{}'", index.name(),
                  repeats ? "one pointer twice" : "several pointers, despite UNIQUEKEY,",
                  to_hex(record.key()));
    }
  }

  Vsam& vsam_;
  access::Task& task_;
  std::string catalog_;
  const ExamineOptions& options_;
  Findings findings_;
  FaultList faults_;
};

Result<Findings> examine(Vsam& vsam, access::Task& task, const FileName& file,
                         const ExamineOptions& options) {
  return Examination(vsam, task, file, options).run(file.name);
}

}  // namespace vse::vsam
