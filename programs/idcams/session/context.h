#pragma once

#include "access/vsam/exit/exit.h"
#include "access/vsam/open/vsam.h"
#include "access/vsam/requests/rpl.h"
#include "programs/idcams/language/parameter.h"
#include "programs/idcams/language/statement.h"

namespace vse::idcams {

// What a command works with. An Error ends the command with condition code 12.
struct Context {
  jcl::Step& step;
  access::Task& task;
  vsam::Vsam& vsam;
  Report& report;
  StatementReader& sysipt;
};

struct CatalogChoice {
  std::string name;  // empty for the master catalog
  std::string password;
};
// By CATALOG; else by CAT= on the DLBL that FILE, INFILE or `filename` names; else IJSYSUC; else
// the master catalog.
Result<CatalogChoice> choose_catalog(const Context& context, const Parameter& command,
                                     std::string_view filename = {});

// Opens the catalog, which must accept its password for that level.
Result<vsam::Catalog*> open_catalog(vsam::CatalogAccess& access, const CatalogChoice& choice,
                                    std::optional<vsam::PasswordLevel> level = std::nullopt);

// Reports IDC3012I. The Error says where else the entry is, if anywhere.
Error entry_not_found(Context& context, vsam::CatalogAccess& access, const vsam::Catalog& catalog,
                      const std::string& name);

// The file that a keyword such as INFILE or INDATASET names.
Result<vsam::FileName> vsam_file(Context& context, const Parameter& command,
                                 std::string_view keyword, const Value& given);
// Opens an ACB, and reports OPEN's warning or error.
Result<std::unique_ptr<vsam::Acb>> open_cluster(Context& context, const vsam::FileName& file,
                                                const vsam::AcbOptions& options);
void report_open_warning(Context& context, const vsam::Acb& acb);
Error report_open_error(Context& context, const std::string& name, const Error& error);

// Reports the VSAM feedback code, if `error` has one, and returns `error`.
Error report_request_error(Context& context, const std::string& name, const Error& error);

// The DLBL with that filename.
Result<access::DiskLabel> disk_label(const Context& context, const std::string& filename);

Result<ByteVector> key_of(const Context& context, const Value& value);

// True if records were ever loaded, on its volumes or in the SQL table that owns it.
inline bool was_loaded(const vsam::Cluster& cluster) {
  return !cluster.is_empty() || cluster.exit_token == vsam::owned_token;
}

}  // namespace vse::idcams
