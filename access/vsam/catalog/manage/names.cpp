#include "access/vsam/catalog/manage/names.h"

#include "access/labels/label_lookup.h"
#include "access/vsam/catalog/manage/catalog_survey.h"
#include "access/vsam/catalog/manage/work_entries.h"
#include "base/checksum.h"
#include "base/text.h"

namespace vse::vsam {
namespace {

constexpr std::size_t qualifier_bytes_max = 8;
constexpr std::string_view processor_qualifier = "C000001";

}  // namespace

Result<> check_entry_name(std::string_view name) {
  constexpr std::string_view characters = "ABCDEFGHIJKLMNOPQRSTUVWXYZ@#$0123456789-{";
  constexpr std::string_view first_characters = characters.substr(0, 29);
  const auto refused = [&](std::string_view why) {
    return catalog_error(CatalogCode::bad_name, "'{}' is no entry name: {}", printable(name), why);
  };
  if (name.size() > name_bytes_max) return refused("it has more than 44 characters");
  for (const std::string_view qualifier : split(name, '.')) {
    if (qualifier.empty() || qualifier.size() > qualifier_bytes_max)
      return refused("each part between periods has 1 to 8 characters");
    if (first_characters.find(qualifier.front()) == std::string_view::npos ||
        qualifier.find_first_not_of(characters) != std::string_view::npos) {
      return refused(
          "each part starts with A-Z, @, # or $, and goes on with those, digits or hyphens");
    }
  }
  return {};
}

Result<> check_new_name(const Catalog& catalog, std::string_view name) {
  TRY(check_entry_name(name));
  if (!catalog.uses_name(name)) return {};
  return catalog_error(CatalogCode::duplicate_name, "{} is in catalog {} already", name,
                       catalog.name());
}

std::string generate_name(const Catalog& catalog, const std::string& cluster,
                          std::string_view suffix) {
  std::string name = fmt::format("{}.{}", cluster, suffix);
  for (std::uint64_t attempt = 0; name.size() > name_bytes_max || catalog.uses_name(name);
       ++attempt) {
    const std::uint64_t stamp = checksum(bytes_of(cluster), attempt);
    name =
        fmt::format("T{:07X}.VSAM{}.T{:07X}", stamp >> 36, suffix.substr(0, 4), stamp & 0xFFF'FFFF);
  }
  return name;
}

bool collates_before(std::string_view left, std::string_view right) {
  constexpr std::string_view order = ".$-#@{ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";
  const auto [one, other] = std::ranges::mismatch(left, right);
  if (one == left.end() || other == right.end()) return left.size() < right.size();
  return std::pair(order.find(*one), *one) < std::pair(order.find(*other), *other);
}

bool matches(std::string_view name, std::string_view pattern, Matching matching) {
  const std::vector<std::string_view> parts = split(name, '.');
  const std::vector<std::string_view> wanted = split(pattern, '.');
  const bool may_go_on =
      matching == Matching::level || (matching == Matching::rest && pattern.ends_with('*'));
  if (parts.size() < wanted.size() || (parts.size() > wanted.size() && !may_go_on)) return false;
  return std::equal(
      wanted.begin(), wanted.end(), parts.begin(), [](std::string_view one, std::string_view part) {
        return one.ends_with('*') ? part.starts_with(one.substr(0, one.size() - 1)) : part == one;
      });
}

std::vector<std::string> names_matching(const Catalog& catalog, const std::string& pattern,
                                        Matching matching) {
  std::vector<std::string> names = catalog.names_starting(pattern.substr(0, pattern.find('*')));
  std::erase_if(names, [&](const std::string& name) {
    return is_work_entry(name) || !matches(name, pattern, matching);
  });
  std::ranges::sort(names, collates_before);
  return names;
}

std::optional<std::string> other_catalog_with(CatalogAccess& access, const Catalog& catalog,
                                              std::string_view name) {
  for (const Catalog* other : survey_catalogs(access).opened) {
    if (other != &catalog && other->uses_name(name)) return other->name();
  }
  return std::nullopt;
}

std::string expand_name(const access::Task& task, std::string_view name) {
  if (name.starts_with("%%"))
    return fmt::format("{}.{}.{}", name.substr(2), processor_qualifier, task.partition);
  if (name.starts_with('%')) return fmt::format("{}.{}", name.substr(1), task.partition);
  return std::string(name);
}

Result<std::string> catalog_name_for(const access::Task& task, std::string_view catalog_filename) {
  const std::string_view filename = catalog_filename.empty() ? "IJSYSUC" : catalog_filename;
  if (const auto disk = access::find_disk_label(task.labels, filename)) return disk->file_id;
  if (catalog_filename.empty() || catalog_filename == "IJSYSCT") return std::string();
  return catalog_error(CatalogCode::cannot_open,
                       "CAT={0} names no label; add // DLBL {0},'catalog.name',,VSAM",
                       catalog_filename);
}

}  // namespace vse::vsam
