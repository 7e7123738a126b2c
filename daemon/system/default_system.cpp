#include "access/library/library_access.h"
#include "access/vsam/catalog/manage/default_catalogs.h"
#include "daemon/system/system.h"

namespace vse::daemon {

namespace {

// As at a real site, the system libraries never expire, so DELETE needs PURGE.
Result<> keep_libraries_for_ever(System& system, access::Task& task) {
  vsam::CatalogAccess access(system.vsam().catalogs(), task);
  vsam::Catalog& master = *TRY(access.open({}));
  for (auto [name, cluster] : vsam::Catalog::Table<vsam::Cluster>(master.all<vsam::Cluster>())) {
    if (!name.ends_with(".LIBRARY")) continue;
    cluster.header.expires = {1999, 366};
    TRY(master.put(std::move(cluster)));
  }
  return access.commit();
}

access::Member idcons_procedure(const access::SublibraryName& home, const CodePage& code_page) {
  return {{.sublibrary = home.sublibrary, .name = {"IDCONS", "PROC"}},
          code_page.encode_lossy(fmt::format("{:80}", "// EXEC IDCONS"))};
}

}  // namespace

Result<> set_up_default_system(System& system) {
  ServiceTask service(system);
  TRY(vsam::install_default_catalogs(system.vsam().catalogs(), service.task()));
  const std::vector<access::SublibraryName>& sublibraries = system.shared().standard_search;
  for (const access::SublibraryName& name : sublibraries) {
    TRY(access::LibraryAccess::define(service.task(), system.vsam(), name.library, false));
  }
  TRY(keep_libraries_for_ever(system, service.task()));
  access::LibraryAccess libraries(service.task(), system.vsam());
  for (const access::SublibraryName& name : sublibraries) {
    TRY(TRY(libraries.open(name.library))->define_sublibrary(name.sublibrary));
  }
  // Decks name IBM's product sublibraries in LIBDEF, and a missing one would cancel the job.
  TRY(TRY(libraries.open("PRD1"))->define_sublibrary("MACLIB"));
  for (const char* product : {"SCEEBASE", "PROD", "DBASE", "COMM", "SAVE"})
    TRY(TRY(libraries.open("PRD2"))->define_sublibrary(product));
  const access::SublibraryName& last = sublibraries.back();
  TRY(TRY(libraries.open(last.library))->store(idcons_procedure(last, system.code_page())));
  return libraries.commit();
}

}  // namespace vse::daemon
