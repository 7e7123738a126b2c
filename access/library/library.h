#pragma once

#include <memory>

#include "access/library/directory.h"
#include "access/library/page_file.h"

namespace vse::access {

// One library, within a LibraryAccess.
//
// Page 0:  +0 (8) "VSEDLIBR"   +8 (2) version   +10 (2) directory pages   +12 (4) formatted pages
//          +16 (8) checksum of the directory    +32 the numbers of the directory's pages, 4 each
// A member's content is in consecutive pages. A page that nothing refers to is free.
class Library {
 public:
  static constexpr std::size_t member_bytes_max = 64 << 20;

  std::vector<DirectoryEntry> sublibraries() const;
  bool has_sublibrary(std::string_view sublibrary) const;
  // An Error that names the remedy, if the sublibrary is not there.
  Result<> require(std::string_view sublibrary) const;
  // In the order of type and name.
  std::vector<DirectoryEntry> members(std::string_view sublibrary, const MemberName& generic) const;
  std::optional<DirectoryEntry> find(std::string_view sublibrary, const MemberName& name) const;
  Result<Member> read(const DirectoryEntry& entry);
  std::uint32_t page_count() const { return pages_.page_count(); }
  std::uint32_t pages_used() const;

  // Empties the sublibrary if it already exists.
  Result<> define_sublibrary(const std::string& sublibrary);
  void remove_sublibrary(const std::string& sublibrary);
  void rename_sublibrary(const std::string& from, const std::string& to);
  // Adds or replaces a member. Times that are zero are filled in.
  Result<> store(const Member& member);
  void remove(std::string_view sublibrary, const MemberName& name);
  void rename(const DirectoryEntry& entry, const MemberName& to);

 private:
  friend class LibraryAccess;

  Library(Task& task, std::string name, LibrarySpace space);
  // False if the space holds no library. It uses `cached` if that is still right, and otherwise
  // replaces it.
  Result<bool> load(std::shared_ptr<Directory>& cached);
  Result<> write_directory();
  std::vector<std::size_t> slots_of(std::string_view sublibrary) const;
  Result<std::size_t> free_slot();
  Result<std::uint32_t> allocate(std::uint32_t pages);

  Task* task_;
  std::string name_;
  PageFile pages_;
  std::shared_ptr<Directory> directory_;
};

}  // namespace vse::access
