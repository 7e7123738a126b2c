#include "access/vsam/catalog/manage/catalog_survey.h"
#include "access/vsam/requests/rpl.h"
#include "daemon/system/transfer/record_place.h"
#include "jcl/step/numbered_output.h"

namespace vse::daemon {
namespace {

using vsam::Feedback;

class ClusterPlace final : public RecordPlace {
 public:
  ClusterPlace(Transfer& transfer, std::string catalog)
      : transfer_(transfer), file_{transfer.name, std::move(catalog)} {}

  Result<> learn_lengths() {
    const auto acb = TRY(open({.allow_empty = true}));
    const vsam::Cluster& cluster = acb->cluster();
    if (cluster.is_unformatted()) {
      return jcl::invalid("{} has no records: it is a library, or linear", file_.name);
    }
    const auto [shortest, longest] = acb->record_lengths();
    lengths_ = {narrow<std::uint32_t>(shortest), narrow<std::uint32_t>(longest)};
    least_bytes_ = lengths_.shortest;
    // RECORDSIZE(n n) is how a deck says that records are fixed, though VSAM takes shorter ones.
    if (cluster.sam_format == vsam::SamFormat::none && cluster.average_record_bytes == longest &&
        transfer_.options.form != HostForm::rdw) {
      lengths_.shortest = lengths_.longest;
    }
    return acb->close();
  }

  std::string description() const override {
    return fmt::format("{} in catalog {}", file_.name, file_.catalog);
  }

  RecordLengths lengths() const override { return lengths_; }
  std::uint32_t least_bytes() const override { return least_bytes_; }
  std::string catalog() const override { return file_.catalog; }

  Result<> read(const RecordSink& sink) override {
    const auto acb = TRY(open({.allow_empty = true}));
    {
      vsam::Rpl rpl(*acb);
      for (Feedback feedback{}; (feedback = rpl.get()) != Feedback::end_of_data;) {
        if (!succeeded(feedback)) return rpl.error();
        TRY(sink(rpl.record()));
      }
    }
    return acb->close();
  }

  Result<> write(StagedRecords& records) override {
    const auto acb = TRY(open({.output = true, .load_mode = false, .build_indexes = true}));
    std::uint64_t stored = 0;
    const Result<> outcome = store_all(*acb, records, stored);
    TRY(acb->close());
    if (outcome) return {};
    return fail(outcome.error().fault, "record {}: {}; the {} before it are stored", stored + 1,
                outcome.error().detail, stored);
  }

 private:
  Result<std::unique_ptr<vsam::Acb>> open(vsam::AcbOptions options) {
    options.password = transfer_.options.password;
    options.quiet = true;
    return vsam::Acb::open(transfer_.system.vsam(), transfer_.task, file_, options);
  }

  Result<> store_all(vsam::Acb& acb, StagedRecords& records, std::uint64_t& stored) const {
    vsam::Rpl rpl(acb);
    if (acb.cluster().is_numbered()) jcl::go_to_last_number(acb, rpl);
    return records.replay([&](Bytes record) -> Result<> {
      ++rpl.number;
      TRY(store(acb, rpl, record));
      ++stored;
      return {};
    });
  }

  // Records go in as a load would put them, for as long as their keys rise.
  Result<> store(const vsam::Acb& acb, vsam::Rpl& rpl, Bytes record) const {
    Feedback feedback = rpl.put(record);
    if (feedback == Feedback::out_of_sequence) {
      rpl.options.processing = vsam::Processing::direct;
      feedback = rpl.put(record);
    }
    if (succeeded(feedback)) return {};
    if (feedback != Feedback::duplicate_key) return rpl.error();
    const Error duplicate = rpl.error();
    if (!transfer_.options.replace) {
      return jcl::invalid("{}; --replace would replace that record", duplicate.detail);
    }
    rpl.options = {.processing = vsam::Processing::direct, .intent = vsam::Intent::update};
    rpl.key = record.subspan(acb.key_offset(), acb.key_bytes());
    if (!succeeded(rpl.get())) return duplicate;
    if (!succeeded(rpl.put(record))) return rpl.error();
    rpl.options.intent = vsam::Intent::no_update;
    return {};
  }

  Transfer& transfer_;
  vsam::FileName file_;
  RecordLengths lengths_;
  std::uint32_t least_bytes_ = 0;
};

// Empty if none has it.
Result<std::string> catalog_with_cluster(const Transfer& transfer) {
  const std::string& named = transfer.options.catalog;
  vsam::CatalogAccess access(transfer.system.vsam().catalogs(), transfer.task);
  if (!named.empty()) TRY(access.open(named));
  std::string found;
  for (const vsam::Catalog* catalog : vsam::survey_catalogs(access, named).opened) {
    if (catalog->find<vsam::Cluster>(catalog->base_of(transfer.name)) == nullptr) continue;
    if (!found.empty()) {
      return jcl::invalid("{} is in {} and in {}; choose with --catalog", transfer.name, found,
                          catalog->name());
    }
    found = catalog->name();
  }
  if (!found.empty() || named.empty()) return found;
  return jcl::invalid("catalog {} has no cluster or path {}", named, transfer.name);
}

}  // namespace

FoundPlace find_cluster(Transfer& transfer) {
  const std::string catalog = TRY(catalog_with_cluster(transfer));
  if (catalog.empty()) return nullptr;
  auto place = std::make_unique<ClusterPlace>(transfer, catalog);
  TRY(place->learn_lengths());
  return place;
}

}  // namespace vse::daemon
