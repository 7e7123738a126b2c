#include "access/vsam/catalog/manage/catalog_check.h"
#include "access/vsam/catalog/manage/names.h"
#include "access/vsam/catalog/manage/work_entries.h"
#include "access/vsam/examine/examination.h"
#include "access/vsam/open/vsam.h"
#include "access/vsam/requests/rpl.h"
#include "access/vsam/views/compression.h"
#include "base/text.h"
#include "programs/utilities/tool_run.h"
#include "programs/utilities/vsam_tools.h"

namespace vse::utilities {
namespace {

using namespace vsam;
using idcams::Report;

constexpr unsigned warning = 4;
constexpr unsigned fault_found = 8;
constexpr std::uint64_t prediction_sample_bytes = 8 << 20;

Result<std::string> catalog_in(const jcl::Step& step, std::string_view given) {
  if (trim(given).empty()) return catalog_name_for(step.task);
  return upper(trim(given));
}

// The clusters that match and have something in them.
Result<std::vector<std::string>> loaded_clusters(jcl::Step& step, const std::string& catalog_name,
                                                 const std::string& pattern) {
  CatalogAccess access(step.vsam.catalogs(), step.task);
  const Catalog* catalog = TRY(access.open(catalog_name));
  std::vector<std::string> names = names_matching(*catalog, pattern, Matching::rest);
  std::erase_if(names, [&](const std::string& name) {
    const auto* cluster = catalog->find<Cluster>(name);
    return cluster == nullptr || cluster->is_empty();
  });
  return names;
}

Result<> check_catalog_and_clusters(jcl::Step& step, Report& report) {
  const std::string catalog = TRY(catalog_in(step, step.parm));
  TRY(sweep_work_entries(step.vsam.catalogs(), step.task, catalog));
  std::vector<std::string> faults;
  {
    CatalogAccess access(step.vsam.catalogs(), step.task);
    const Catalog& opened = *TRY(access.open(catalog));
    report.line("CATALOG " + opened.name());
    faults = check_catalog(access, opened);
  }
  const std::vector<std::string> names = TRY(loaded_clusters(step, catalog, "*"));
  for (const std::string& name : names) {
    const auto findings = examine(step.vsam, step.task, {name, catalog},
                                  {.faults_max = 10, .password_checked = true});
    if (findings) {
      for (const std::string& fault : findings->faults)
        faults.push_back(fmt::format("{}: {}", name, fault));
    } else if (findings.error().fault == Fault::cancelled) {
      return findings.error();
    } else if (findings.error().condition.is(OpenCode::not_available)) {
      report.line(fmt::format("{} IS IN USE, AND WAS NOT EXAMINED", name));
      report.raise(warning);
    } else {
      faults.push_back(fmt::format("{}: {}", name, findings.error().detail));
    }
  }
  for (const std::string& fault : faults) report.explain("** " + fault);
  report.line(
      fmt::format("{} CLUSTERS WITH RECORDS, {} ERRORS FOUND", names.size(), faults.size()));
  if (!faults.empty()) report.raise(fault_found);
  return {};
}

// The records sampled for the dictionary are stored uncompressed, so they count in the estimate
// only if the file has no others.
Result<std::string> predict(jcl::Step& step, const FileName& file) {
  const auto acb =
      TRY(Acb::open(step.vsam, step.task, file, {.quiet = true, .password_checked = true}));
  Cluster cluster = acb->cluster();
  if (cluster.compressed) return "ALREADY COMPRESSED";
  if (cluster.organisation == Organisation::rrds || cluster.is_unformatted() ||
      cluster.sam_format != SamFormat::none || cluster.relation)
    return "NOT ELIGIBLE";
  cluster.compressed = true;
  Compression compression(cluster);
  struct Sizes {
    std::uint64_t plain = 0, stored = 0;
  } sampled, compressed;
  Rpl reader(*acb);
  for (Feedback feedback = reader.get();
       feedback != Feedback::end_of_data && compressed.plain < prediction_sample_bytes;
       feedback = reader.get()) {
    if (!succeeded(feedback)) return reader.error();
    Sizes& sizes = cluster.dictionary.empty() ? sampled : compressed;
    sizes.plain += reader.record().size();
    sizes.stored += TRY(compression.encode({}, reader.record())).size();
  }
  const Sizes& sizes = compressed.plain != 0 ? compressed : sampled;
  if (sizes.plain == 0) return "NO RECORDS";
  return fmt::format("{:>10}  {:>4}%", cluster.data.statistics.records,
                     divide_up(100 * sizes.stored, sizes.plain));
}

Result<> predict_all(jcl::Step& step, Report& report) {
  const std::vector<std::string_view> parts = split(step.parm, '/');
  const std::string catalog = TRY(catalog_in(step, parts[0]));
  const std::string pattern = parts.size() > 1 ? upper(trim(parts[1])) : "*";
  const std::vector<std::string> names = TRY(loaded_clusters(step, catalog, pattern));
  if (names.empty())
    return fail(Fault::bad_request, "no cluster with records matches {}; PARM is 'catalog/cluster'",
                pattern);
  report.line(fmt::format("{:44}  {:>10}  SIZE IF COMPRESSED", "CLUSTER", "RECORDS"));
  for (const std::string& name : names) {
    const auto prediction = predict(step, {name, catalog});
    if (!prediction && prediction.error().fault == Fault::cancelled) return prediction.error();
    report.line(fmt::format("{:44}  {}", name, prediction ? *prediction : "NOT READ"));
    if (prediction) continue;
    report.explain(prediction.error());
    report.raise(warning);
  }
  return {};
}

}  // namespace

Result<jcl::StepOutcome> run_catalog_check(jcl::Step& step) {
  return run_tool(step, "IKQVCHK  CATALOG CHECK",
                  [&](Report& report) { return check_catalog_and_clusters(step, report); });
}

Result<jcl::StepOutcome> run_compression_prediction(jcl::Step& step) {
  return run_tool(step, "IKQPRED  COMPRESSION PREDICTION",
                  [&](Report& report) { return predict_all(step, report); });
}

}  // namespace vse::utilities
