#pragma once

#include "access/labels/label_information.h"
#include "access/vsam/catalog/store/catalogs.h"

namespace vse::vsam {

// Up to 44 characters, in qualifiers of up to 8 that start with a letter or national character.
Result<> check_entry_name(std::string_view name);
// A valid name that the catalog does not use yet.
Result<> check_new_name(const Catalog& catalog, std::string_view name);
// A free name for a component that was given none: the cluster's with `suffix`, if that fits.
std::string generate_name(const Catalog& catalog, const std::string& cluster,
                          std::string_view suffix);

// In EBCDIC order, as listings are: letters before digits.
bool collates_before(std::string_view left, std::string_view right);

// In a pattern, an asterisk stands for a qualifier or for the end of one.
enum class Matching {
  qualifiers,  // the name has just those qualifiers
  level,       // it may have more
  rest,        // it may have more if the pattern ends in an asterisk
};
inline bool is_generic(std::string_view pattern) {
  return pattern.find('*') != std::string_view::npos;
}
bool matches(std::string_view name, std::string_view pattern, Matching matching);
// The entries and components that match, in order. Work entries never do.
std::vector<std::string> names_matching(const Catalog& catalog, const std::string& pattern,
                                        Matching matching = Matching::qualifiers);
// For the message about an entry that `catalog` lacks.
std::optional<std::string> other_catalog_with(CatalogAccess& access, const Catalog& catalog,
                                              std::string_view name);

// %NAME becomes unique to the task's partition, and %%NAME to its processor as well.
std::string expand_name(const access::Task& task, std::string_view name);

// The catalog that the DLBL named by CAT= gives; without CAT=, the job catalog IJSYSUC; without
// that, the master catalog, whose name here is empty.
Result<std::string> catalog_name_for(const access::Task& task,
                                     std::string_view catalog_filename = {});

}  // namespace vse::vsam
