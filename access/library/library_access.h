#pragma once

#include <memory>
#include <span>

#include "access/library/library.h"

namespace vse::access {

// One task's exclusive access to the libraries, as one transaction: without commit(), nothing
// changes. It locks the catalogs too, so hold it briefly and never nest it. A library is found
// through the DLBL that has its name.
class LibraryAccess {
 public:
  LibraryAccess(Task& task, vsam::Vsam& vsam);
  ~LibraryAccess();

  // The results are valid until this access ends. find() returns null if there is no such library.
  Result<Library*> find(const std::string& name);
  Result<Library*> open(const std::string& name);
  // Checks that the sublibrary is there.
  Result<Library*> open(const SublibraryName& name);

  Result<> erase(const std::string& name);
  // Commits, and ends this access.
  Result<> commit();

  // Makes an empty library; call it outside any LibraryAccess. False if the library exists and
  // `replace` is not set.
  static Result<bool> define(Task& task, vsam::Vsam& vsam, const std::string& name, bool replace);

 private:
  Task& task_;
  std::unique_ptr<vsam::CatalogAccess> catalogs_;
  DirectoryCache* cache_ = nullptr;
  // By volume and first track, since two labels may name one library.
  std::map<std::pair<LogicalUnit, std::uint32_t>, Library> libraries_;
};

// The first member of that name along `chain`. The entry's `sublibrary` is then LIB.SUBLIB.
Result<std::optional<Member>> search_libraries(Task& task, vsam::Vsam& vsam,
                                               std::span<const SublibraryName> chain,
                                               const MemberName& name);

}  // namespace vse::access
