#include "access/library/library.h"

#include <algorithm>

#include "access/piocs/excp.h"
#include "base/checksum.h"

namespace vse::access {
namespace {

constexpr std::string_view library_signature = "VSEDLIBR";
constexpr std::uint16_t library_version = 1;
constexpr std::size_t page_bytes = PageFile::page_bytes;
constexpr std::size_t page_list_offset = 32;
constexpr std::size_t directory_pages_max = (page_bytes - page_list_offset) / 4;

std::uint32_t pages_for(std::size_t bytes) {
  return narrow<std::uint32_t>(divide_up(bytes, page_bytes));
}

}  // namespace

Library::Library(Task& task, std::string name, LibrarySpace space)
    : task_(&task),
      name_(std::move(name)),
      pages_(task, std::move(space)),
      directory_(std::make_shared<Directory>(std::vector<std::uint32_t>{}, ByteVector{})) {}

Result<bool> Library::load(std::shared_ptr<Directory>& cached) {
  ByteVector header(page_bytes);
  if (pages_.page_count() == 0 || !TRY(pages_.read_first_page(header)) ||
      CodePage::cp037().decode(Bytes(header).first(8)) != library_signature) {
    return false;
  }
  if (be16(header, 8) != library_version) {
    return fail(Fault::unsupported, "library {} has format version {}, and this program reads {}",
                name_, be16(header, 8), library_version);
  }
  pages_.set_formatted_pages(be32(header, 12));
  if (cached && cached->is_described_by(header)) {
    directory_ = cached;
    return true;
  }
  std::vector<std::uint32_t> pages(std::min<std::size_t>(be16(header, 10), directory_pages_max));
  ByteVector bytes(pages.size() * page_bytes);
  for (std::size_t index = 0; index < pages.size(); ++index) {
    pages[index] = be32(header, page_list_offset + 4 * index);
    TRY(pages_.read(pages[index], Buffer(bytes).subspan(index * page_bytes, page_bytes)));
  }
  if (checksum(bytes, be32(header, 12)) != load_be(header, 16, 8)) {
    return fail(Fault::damaged, "the directory of library {} is damaged; RESTORE it", name_);
  }
  cached = directory_ = std::make_shared<Directory>(std::move(pages), std::move(bytes));
  directory_->mark_stored(std::move(header));
  return true;
}

Result<> Library::write_directory() {
  const std::vector<std::uint32_t>& pages = directory_->pages();
  for (const std::size_t index : directory_->changed())
    TRY(pages_.write(pages[index], directory_->bytes().subspan(index * page_bytes, page_bytes)));
  ByteVector header(page_bytes);
  if (pages_.formatted_pages() == 0) TRY(pages_.write(0, header));
  copy_bytes(CodePage::cp037().encode_lossy(library_signature), header);
  put_be16(header, 8, library_version);
  put_be16(header, 10, pages.size());
  put_be32(header, 12, pages_.formatted_pages());
  store_be(header, 16, 8, checksum(directory_->bytes(), pages_.formatted_pages()));
  for (std::size_t index = 0; index < pages.size(); ++index)
    put_be32(header, page_list_offset + 4 * index, pages[index]);
  TRY(pages_.write(0, header));
  // If the commit fails, the disk keeps the old header, and the directory is read again.
  directory_->mark_stored(std::move(header));
  return {};
}

std::vector<std::size_t> Library::slots_of(std::string_view sublibrary) const {
  const auto key = DirectoryEntry::key_of(sublibrary, {});
  return directory_->starting_with(Bytes(key).first(member_name_max));
}

std::vector<DirectoryEntry> Library::sublibraries() const {
  std::vector<DirectoryEntry> found;
  for (const std::size_t slot : directory_->sublibraries())
    found.push_back(directory_->entry(slot));
  std::ranges::sort(found, {}, &DirectoryEntry::sublibrary);
  return found;
}

bool Library::has_sublibrary(std::string_view sublibrary) const {
  return directory_->find(DirectoryEntry::key_of(sublibrary, {})).has_value();
}

Result<> Library::require(std::string_view sublibrary) const {
  if (has_sublibrary(sublibrary)) return {};
  return fail(Fault::bad_request,
              "sublibrary {0}.{1} does not exist; LIBR's DEFINE SUBLIB={0}.{1} makes it", name_,
              sublibrary);
}

std::vector<DirectoryEntry> Library::members(std::string_view sublibrary,
                                             const MemberName& generic) const {
  std::vector<DirectoryEntry> found;
  const std::string name_start = generic.name.substr(0, generic.name.find('*'));
  const auto key = DirectoryEntry::key_of(sublibrary, {name_start});
  const std::size_t known_bytes = name_start == generic.name ? member_name_max : name_start.size();
  for (const std::size_t slot :
       directory_->starting_with(Bytes(key).first(member_name_max + known_bytes))) {
    DirectoryEntry entry = directory_->entry(slot);
    if (!entry.name.name.empty() && entry.name.matches(generic)) found.push_back(std::move(entry));
  }
  std::ranges::sort(found, {}, [](const DirectoryEntry& entry) {
    return std::tie(entry.name.type, entry.name.name);
  });
  return found;
}

std::optional<DirectoryEntry> Library::find(std::string_view sublibrary,
                                            const MemberName& name) const {
  const auto slot = directory_->find(DirectoryEntry::key_of(sublibrary, name));
  if (!slot) return std::nullopt;
  return directory_->entry(*slot);
}

// A LibraryAccess shields its I/O from a cancel, so read() and store() look for one themselves.
Result<Member> Library::read(const DirectoryEntry& entry) {
  if (task_->cancelled) return task_cancelled();
  const std::size_t bytes = std::min<std::size_t>(entry.content_bytes, member_bytes_max);
  Member member{entry, ByteVector(round_up(bytes, page_bytes))};
  TRY(pages_.read(entry.first_page, member.content));
  member.content.resize(bytes);
  if (checksum(member.content) != entry.content_checksum) {
    return fail(Fault::damaged, "member {} of {}.{} is damaged; catalog or RESTORE it again",
                entry.name.text(), name_, entry.sublibrary);
  }
  return member;
}

std::uint32_t Library::pages_used() const {
  return static_cast<std::uint32_t>(directory_->free_pages().used_count());
}

Result<std::uint32_t> Library::allocate(std::uint32_t pages) {
  const std::uint64_t candidate = directory_->free_pages().find(pages);
  while (candidate + pages > pages_.page_count()) {
    if (TRY(pages_.grow())) continue;
    return fail(Fault::bad_request,
                "library {} is full: it has no {} free blocks in a row; delete members, or BACKUP "
                "and RESTORE it into more space",
                name_, pages);
  }
  return narrow<std::uint32_t>(candidate);
}

Result<std::size_t> Library::free_slot() {
  if (const auto slot = directory_->free_slot()) return *slot;
  if (directory_->pages().size() == directory_pages_max) {
    return fail(Fault::bad_request, "library {} has {} members and sublibraries, which is the most",
                name_, directory_->slot_count());
  }
  const std::size_t first_new = directory_->slot_count();
  directory_->add_page(TRY(allocate(1)));
  return first_new;
}

Result<> Library::define_sublibrary(const std::string& sublibrary) {
  remove_sublibrary(sublibrary);
  const Moment now = task_->clock.now();
  const std::size_t slot = TRY(free_slot());
  directory_->put(slot, {.sublibrary = sublibrary, .created = now, .updated = now});
  return {};
}

void Library::remove_sublibrary(const std::string& sublibrary) {
  for (const std::size_t slot : slots_of(sublibrary)) directory_->clear(slot);
}

void Library::rename_sublibrary(const std::string& from, const std::string& to) {
  assert(!has_sublibrary(to));
  const auto key = DirectoryEntry::key_of(to, {});
  for (const std::size_t slot : slots_of(from))
    directory_->rename(slot, Bytes(key).first(member_name_max));
}

Result<> Library::store(const Member& member) {
  if (task_->cancelled) return task_cancelled();
  DirectoryEntry entry = member.entry;
  TRY(require(entry.sublibrary));
  if (member.content.size() > member_bytes_max) {
    return fail(Fault::bad_request, "member {} is larger than 64 MB", entry.name.text());
  }
  if (entry.updated == Moment{}) entry.updated = task_->clock.now();
  if (entry.created == Moment{}) {
    const auto older = find(entry.sublibrary, entry.name);
    entry.created = older ? older->created : entry.updated;
  }
  // The journal makes it safe to write over the pages of the member that is replaced.
  remove(entry.sublibrary, entry.name);
  const std::size_t slot = TRY(free_slot());
  entry.content_bytes = narrow<std::uint32_t>(member.content.size());
  entry.content_checksum = checksum(member.content);
  entry.first_page = TRY(allocate(pages_for(entry.content_bytes)));
  ByteVector padded = member.content;
  padded.resize(round_up(padded.size(), page_bytes));
  TRY(pages_.write(entry.first_page, padded));
  directory_->put(slot, entry);
  return {};
}

void Library::remove(std::string_view sublibrary, const MemberName& name) {
  if (const auto slot = directory_->find(DirectoryEntry::key_of(sublibrary, name)))
    directory_->clear(*slot);
}

void Library::rename(const DirectoryEntry& entry, const MemberName& to) {
  assert(!find(entry.sublibrary, to));
  if (const auto slot = directory_->find(DirectoryEntry::key_of(entry.sublibrary, entry.name)))
    directory_->rename(*slot, DirectoryEntry::key_of(entry.sublibrary, to));
}

}  // namespace vse::access
