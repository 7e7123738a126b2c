#include "access/library/library_access.h"

#include "access/labels/label_lookup.h"
#include "access/vsam/open/vsam.h"

namespace vse::access {
namespace {

Result<DiskLabel> library_label(const Task& task, const std::string& name) {
  if (auto label = find_disk_label(task.labels, name)) return *std::move(label);
  return fail(Fault::bad_request,
              "library {0} has no label; add // DLBL {0},'file-id',,VSAM or a DLBL with its EXTENT",
              name);
}

std::pair<LogicalUnit, std::uint32_t> start_of(const LibrarySpace& space) {
  return {space.extents.front().unit, space.extents.front().tracks.first};
}

}  // namespace

LibraryAccess::LibraryAccess(Task& task, vsam::Vsam& vsam)
    : task_(task), catalogs_(std::make_unique<vsam::CatalogAccess>(vsam.catalogs(), task)) {
  if (!vsam.library_directories) vsam.library_directories = std::make_shared<DirectoryCache>();
  cache_ = vsam.library_directories.get();
}

LibraryAccess::~LibraryAccess() = default;

Result<Library*> LibraryAccess::find(const std::string& name) {
  LibrarySpace space = TRY(find_library_space(*catalogs_, TRY(library_label(task_, name))));
  if (space.extents.empty()) return nullptr;
  const auto start = start_of(space);
  if (const auto known = libraries_.find(start); known != libraries_.end()) return &known->second;
  Library library(task_, name, std::move(space));
  auto& cached = cache_->directories;
  if (cached.size() == DirectoryCache::libraries_max && !cached.contains(start))
    cached.erase(cached.begin());
  if (!TRY(library.load(cached[start]))) return nullptr;
  return &libraries_.emplace(start, std::move(library)).first->second;
}

Result<Library*> LibraryAccess::open(const std::string& name) {
  if (Library* library = TRY(find(name))) return library;
  return fail(Fault::bad_request, "library {0} does not exist; LIBR's DEFINE LIB={0} makes it",
              name);
}

Result<Library*> LibraryAccess::open(const SublibraryName& name) {
  Library* library = TRY(open(name.library));
  TRY(library->require(name.sublibrary));
  return library;
}

// A library that is damaged can be erased too.
Result<> LibraryAccess::erase(const std::string& name) {
  if (const auto found = open(name); !found && found.error().fault != Fault::damaged) {
    return found.error();
  }
  const DiskLabel label = TRY(library_label(task_, name));
  LibrarySpace space = TRY(find_library_space(*catalogs_, label));
  libraries_.erase(start_of(space));
  TRY(PageFile(task_, std::move(space)).write(0, ByteVector(PageFile::page_bytes)));
  return release_library_space(task_, label);
}

Result<> LibraryAccess::commit() {
  for (auto& [start, library] : libraries_) {
    if (!library.directory_->changed().empty()) TRY(library.write_directory());
  }
  return catalogs_->commit();
}

Result<bool> LibraryAccess::define(Task& task, vsam::Vsam& vsam, const std::string& name,
                                   bool replace) {
  const DiskLabel label = TRY(library_label(task, name));
  {
    LibraryAccess old(task, vsam);
    const auto found = old.find(name);
    if (!found && !(replace && found.error().fault == Fault::damaged)) return found.error();
    if (!found || *found != nullptr) {
      if (!replace) return false;
      TRY(old.erase(name));
      TRY(old.commit());
    }
  }
  TRY(claim_library_space(task, vsam, label));
  LibraryAccess fresh(task, vsam);
  TRY(Library(task, name, TRY(find_library_space(*fresh.catalogs_, label))).write_directory());
  TRY(fresh.commit());
  return true;
}

Result<std::optional<Member>> search_libraries(Task& task, vsam::Vsam& vsam,
                                               std::span<const SublibraryName> chain,
                                               const MemberName& name) {
  LibraryAccess libraries(task, vsam);
  for (const SublibraryName& place : chain) {
    Library& library = *TRY(libraries.open(place.library));
    if (const auto entry = library.find(place.sublibrary, name)) {
      Member member = TRY(library.read(*entry));
      member.entry.sublibrary = place.text();
      return member;
    }
  }
  return std::nullopt;
}

}  // namespace vse::access
