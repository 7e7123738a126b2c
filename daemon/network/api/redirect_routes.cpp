#include <boost/json/value.hpp>

#include "access/redirect/exits/verification.h"
#include "access/vsam/catalog/manage/catalog_survey.h"
#include "base/text.h"
#include "daemon/network/api/redirect_lookup.h"

namespace vse::daemon {

using redirect::Handling;
using redirect::Redirected;

namespace {

// The rules may cover clusters in a catalog that cannot be read.
Result<> require_readable_catalogs(Call& call) {
  if (call.system.redirector() == nullptr) return {};
  ServiceTask service(call.system, false);
  vsam::CatalogAccess access(call.system.vsam().catalogs(), service.task());
  return vsam::survey_catalogs(access, upper(call.request.value("catalog").value_or("")))
      .require_whole();
}

}  // namespace

Result<std::vector<Redirected>> all_redirected(Call& call) {
  if (call.system.redirector() == nullptr) return std::vector<Redirected>{};
  ServiceTask service(call.system, false);
  std::vector<Redirected> all = TRY(call.system.redirector()->list(service.task()));
  if (const auto catalog = call.request.value("catalog"))
    std::erase_if(all, [&](const Redirected& one) { return one.catalog != upper(*catalog); });
  return all;
}

Result<Redirected> named_redirected(Call& call) {
  const std::string name = upper(call.name);
  std::vector<Redirected> all = TRY(all_redirected(call));
  std::erase_if(all, [&](const Redirected& one) {
    return one.cluster.name() != name && (one.rule->handling != Handling::capture ||
                                          delta_name_of(*one.rule, one.cluster.name()) != name);
  });
  if (all.size() == 1) return all[0];
  if (all.empty()) {
    TRY(require_readable_catalogs(call));
    return jcl::invalid(
        "{} is no cluster that a rule in vse.yaml covers; `vse redirect list` shows those",
        printable(name));
  }
  return jcl::invalid("{} catalogs have a {}; choose with --catalog", all.size(), name);
}

Result<> list_redirected(Call& call) {
  TRY(require_readable_catalogs(call));
  boost::json::array answer;
  for (const Redirected& one : TRY(all_redirected(call))) {
    const redirect::Rule& rule = *one.rule;
    boost::json::object& entry = answer.emplace_back(nullptr).emplace_object();
    entry["cluster"] = one.cluster.name();
    entry["catalog"] = one.catalog;
    entry["owner"] = rule.handling == Handling::owner ? "redirector" : "vsam";
    entry["handler"] = !rule.has_table()                                ? "capture"
                       : rule.target.engine == redirect::Engine::sqlite ? "sqlite"
                                                                        : "postgresql";
    entry[rule.has_table() ? "table" : "delta"] =
        rule.has_table() ? table_name_of(one) : delta_name_of(rule, one.cluster.name());
    if (rule.has_table()) entry["database"] = printable(rule.target.database);
    entry["behind"] = call.system.redirector()->is_behind(one);
  }
  return call.answer(answer);
}

Result<> verify_redirected(Call& call) {
  const Redirected one = TRY(named_redirected(call));
  if (!one.rule->has_table())
    return jcl::invalid("{} is captured, and has no table", one.cluster.name());
  redirect::VerifyOptions options{.repair = call.request.flag("repair"),
                                  .password = upper(call.request.value("password").value_or(""))};
  if (const auto other = call.request.value("with"))
    options.other = vsam::FileName{upper(*other),
                                   upper(call.request.value("with-catalog").value_or(one.catalog))};
  ServiceTask service(call.system);
  const redirect::Verdict verdict =
      TRY(verify(*call.system.redirector(), service.task(), one, options));
  boost::json::object answer;
  answer["cluster"] = one.cluster.name();
  answer["table"] = table_name_of(one);
  answer["compared"] = one.rule->handling == Handling::mirror || options.other;
  answer["records"] = verdict.records;
  answer["difference_count"] = verdict.difference_count;
  answer["repaired"] = options.repair && verdict.difference_count > 0;
  boost::json::array& differences = answer["differences"].emplace_array();
  for (const std::string& text : verdict.differences) differences.emplace_back(text);
  return call.answer(answer);
}

}  // namespace vse::daemon
