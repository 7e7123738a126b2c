#pragma once

#include "access/vsam/catalog/manage/delete_entries.h"
#include "programs/idcams/session/context.h"

namespace vse::idcams {

// From PURGE and ERASE. Without a password of its own, an entry is tried with the catalog's.
vsam::Deletion deletion_in(const Parameter& command, const std::string& password,
                           const CatalogChoice& catalog);
void report_deleted(Report& report, const std::vector<vsam::NamedEntry>& entries);

// The keyword by which DELETE and LISTCAT choose entries of that type.
std::string_view keyword_for(vsam::EntryType type);
// Whether the command names that type, or none at all.
bool asks_for(const Parameter& command, vsam::EntryType type);

}  // namespace vse::idcams
