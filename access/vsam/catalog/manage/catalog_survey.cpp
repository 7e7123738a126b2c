#include "access/vsam/catalog/manage/catalog_survey.h"

namespace vse::vsam {

Result<> CatalogSurvey::require_whole() const {
  if (unreadable.empty()) return {};
  const auto& [name, error] = *unreadable.begin();
  return fail(error.fault, "{} cannot be read: {}",
              name.empty() ? "the master catalog" : "catalog " + name, error.detail);
}

CatalogSurvey survey_catalogs(CatalogAccess& access, const std::string& only) {
  CatalogSurvey survey;
  const auto note_failure = [&](const std::string& name, const Error& error) {
    if (error.condition.as<CatalogCode>() != CatalogCode::cannot_open)
      survey.unreadable.emplace(name, error);
  };
  const auto names = only.empty() ? access.names() : std::vector{only};
  if (!names) {
    note_failure("", names.error());
    return survey;
  }
  for (const std::string& name : *names) {
    if (const auto catalog = access.open(name))
      survey.opened.push_back(*catalog);
    else
      note_failure(name, catalog.error());
  }
  return survey;
}

}  // namespace vse::vsam
