#pragma once

#include "access/library/library_space.h"
#include "channel/program.h"

namespace vse::access {

// A library's space as a sequence of pages, each one keyless record. A track is formatted when a
// page on it is first written, so a large library is made at once and takes no room until it is
// used.
class PageFile {
 public:
  static constexpr std::size_t page_bytes = 4096;

  PageFile(Task& task, LibrarySpace space) : task_(&task), space_(std::move(space)) {}

  std::uint32_t page_count() const;
  // False if the space has no secondary allocation.
  Result<bool> grow();

  // The pages before this one are on formatted tracks. The library keeps it in its header.
  std::uint32_t formatted_pages() const { return formatted_pages_; }
  void set_formatted_pages(std::uint32_t pages) { formatted_pages_ = pages; }

  // False if the first track has no such page.
  Result<bool> read_first_page(Buffer into);
  // Both take whole pages.
  Result<> read(std::uint32_t first_page, Buffer into);
  Result<> write(std::uint32_t first_page, Bytes from);

 private:
  struct Place {
    const LibrarySpace::Extent* extent;
    std::uint32_t cchh;
    std::uint8_t record;
    std::uint32_t pages_to_track_end;
  };
  Result<Place> place_of(std::uint32_t page) const;
  Result<> format_next_track();
  Result<> run(const Place& place);

  Task* task_;
  LibrarySpace space_;
  std::uint32_t formatted_pages_ = 0;
  channel::Program program_;
};

}  // namespace vse::access
