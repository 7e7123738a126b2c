#include "tests/support/memory_files.h"

#include <array>
#include <atomic>
#include <random>

namespace vse::test {
namespace {

constexpr std::size_t page_bytes = 16 << 10;
constexpr std::size_t sector_bytes = 512;

// Copies share pages until one of them writes.
class SparseBytes {
 public:
  std::uint64_t size() const { return size_; }

  void read(std::uint64_t offset, Buffer into) const {
    while (!into.empty()) {
      const std::size_t within = offset % page_bytes;
      const std::size_t count = std::min(into.size(), page_bytes - within);
      if (const auto page = pages_.find(offset / page_bytes); page != pages_.end()) {
        std::memcpy(into.data(), page->second->data() + within, count);
      } else {
        std::memset(into.data(), 0, count);
      }
      into = into.subspan(count);
      offset += count;
    }
  }

  void write(std::uint64_t offset, Bytes from) {
    size_ = std::max(size_, offset + from.size());
    while (!from.empty()) {
      const std::size_t within = offset % page_bytes;
      const std::size_t count = std::min(from.size(), page_bytes - within);
      auto& page = pages_[offset / page_bytes];
      if (page.use_count() != 1)
        page = page ? std::make_shared<Page>(*page) : std::make_shared<Page>();
      std::memcpy(page->data() + within, from.data(), count);
      from = from.subspan(count);
      offset += count;
    }
  }

  std::vector<std::uint64_t> places_of_data() const {
    std::vector<std::uint64_t> places;
    for (const auto& [number, page] : pages_) {
      const std::uint8_t* bytes = page->data();
      for (std::size_t at = 0; at < page_bytes; ++at) {
        if (bytes[at] != 0) places.push_back(number * page_bytes + at);
      }
    }
    return places;
  }

  void resize(std::uint64_t size) {
    if (size < size_) {
      write(size, ByteVector(round_up(size, page_bytes) - size));
      pages_.erase(pages_.lower_bound(divide_up(size, page_bytes)), pages_.end());
    }
    size_ = size;
  }

 private:
  using Page = std::array<std::uint8_t, page_bytes>;
  std::map<std::uint64_t, std::shared_ptr<Page>> pages_;
  std::uint64_t size_ = 0;
};

struct Change {
  std::uint64_t offset;  // with no bytes, the new size
  ByteVector bytes;

  void apply(SparseBytes& to) const { bytes.empty() ? to.resize(offset) : to.write(offset, bytes); }

  void apply_torn(SparseBytes& to, std::mt19937& random) const {
    for (std::size_t at = 0; at < bytes.size();) {
      const std::size_t count =
          std::min(bytes.size() - at, sector_bytes - (offset + at) % sector_bytes);
      if (random() % 2 == 0) to.write(offset + at, Bytes(bytes).subspan(at, count));
      at += count;
    }
  }
};

std::uint64_t next_time() {
  static std::atomic<std::uint64_t> time = 0;
  return ++time;
}

Error no_such_file(const std::string& path) {
  return fail(Fault::host_io, "cannot open {}: No such file or directory", path);
}

}  // namespace

struct MemoryFiles::Content {
  SparseBytes current;
  SparseBytes durable;
  std::vector<Change> unsynced;
  // A loss of power may keep a write and lose its time.
  std::uint64_t modified = 0;
  std::uint64_t durable_modified = 0;
};

class MemoryFiles::Handle final : public File {
 public:
  Handle(MemoryFiles& files, std::string path, std::shared_ptr<Content> content, bool writable)
      : files_(files), path_(std::move(path)), content_(std::move(content)), writable_(writable) {}

  const std::string& name() const override { return path_; }

  Result<std::uint64_t> size() override {
    const std::lock_guard lock(files_.mutex_);
    return content_->current.size();
  }

  Result<FileStamp> stamp() override {
    const std::lock_guard lock(files_.mutex_);
    const auto named = files_.files_.find(path_);
    return FileStamp{content_->current.size(), content_->modified,
                     named == files_.files_.end() ? FileStamp::Place::deleted
                     : named->second != content_  ? FileStamp::Place::replaced
                                                  : FileStamp::Place::same};
  }

  Result<> read(std::uint64_t offset, Buffer into) override {
    const std::lock_guard lock(files_.mutex_);
    const std::uint64_t size = content_->current.size();
    if (!into.empty() && (offset > size || into.size() > size - offset)) {
      return fail(Fault::damaged, "{} ends early, at offset {}", path_, size);
    }
    content_->current.read(offset, into);
    return {};
  }

  Result<> write(std::uint64_t offset, Bytes from) override {
    return from.empty() ? Result<>{} : change({offset, to_vector(from)});
  }
  Result<> resize(std::uint64_t size_bytes) override { return change({size_bytes, {}}); }

  Result<> sync() override {
    const std::lock_guard lock(files_.mutex_);
    TRY(files_.count_change(path_));
    content_->durable = content_->current;
    content_->durable_modified = content_->modified;
    content_->unsynced.clear();
    return {};
  }

 private:
  Result<> change(Change change) {
    const std::lock_guard lock(files_.mutex_);
    if (!writable_) return fail(Fault::host_io, "cannot write {}: Bad file descriptor", path_);
    TRY(files_.count_change(path_));
    change.apply(content_->current);
    content_->modified = next_time();
    content_->unsynced.push_back(std::move(change));
    return {};
  }

  MemoryFiles& files_;
  std::string path_;
  std::shared_ptr<Content> content_;
  bool writable_;
};

MemoryFiles::MemoryFiles() = default;
MemoryFiles::~MemoryFiles() = default;

Result<> MemoryFiles::count_change(const std::string& path) {
  if (changes_++ < failing_from_) return {};
  return fail(Fault::host_io, "cannot write {}: No space left on device", path);
}

Result<std::unique_ptr<File>> MemoryFiles::open(const std::string& path, OpenMode mode) {
  const std::lock_guard lock(mutex_);
  if (!files_.contains(path)) {
    if (mode == OpenMode::read || mode == OpenMode::update) return no_such_file(path);
    TRY(count_change(path));
    files_[path] = std::make_shared<Content>();
  } else if (mode == OpenMode::create) {
    return fail(Fault::host_io, "cannot create {}: File exists", path);
  }
  return std::make_unique<Handle>(*this, path, files_[path], mode != OpenMode::read);
}

bool MemoryFiles::exists(const std::string& path) {
  const std::lock_guard lock(mutex_);
  const auto inside = files_.lower_bound(path + '/');
  return files_.contains(path) || (inside != files_.end() && inside->first.starts_with(path + '/'));
}

Result<> MemoryFiles::remove(const std::string& path) {
  const std::lock_guard lock(mutex_);
  if (!files_.contains(path)) return no_such_file(path);
  TRY(count_change(path));
  files_.erase(path);
  return {};
}

Result<> MemoryFiles::rename(const std::string& from, const std::string& to) {
  const std::lock_guard lock(mutex_);
  if (!files_.contains(from)) return no_such_file(from);
  TRY(count_change(from));
  auto content = std::move(files_.extract(from).mapped());
  files_[to] = std::move(content);
  return {};
}

Result<> MemoryFiles::make_folder(const std::string& /*path*/) { return {}; }

Result<std::vector<std::string>> MemoryFiles::list(const std::string& folder) {
  const std::lock_guard lock(mutex_);
  const std::string prefix = folder + '/';
  std::vector<std::string> names;
  for (const auto& [path, content] : files_) {
    if (!path.starts_with(prefix)) continue;
    std::string name = path.substr(prefix.size(), path.find('/', prefix.size()) - prefix.size());
    if (names.empty() || names.back() != name) names.push_back(std::move(name));
  }
  return names;
}

std::uint64_t MemoryFiles::boot_id() const {
  const std::lock_guard lock(mutex_);
  return boot_id_;
}

void MemoryFiles::decay(const std::string& path, std::uint64_t offset, std::uint8_t bits) {
  const std::lock_guard lock(mutex_);
  Content& content = *files_.at(path);
  std::array<std::uint8_t, 1> byte{};
  content.current.read(offset, byte);
  byte[0] ^= bits;
  content.current.write(offset, byte);
  content.durable.write(offset, byte);
}

std::vector<std::uint64_t> MemoryFiles::places_of_data(const std::string& path) const {
  const std::lock_guard lock(mutex_);
  return files_.at(path)->current.places_of_data();
}

std::size_t MemoryFiles::changes() const {
  const std::lock_guard lock(mutex_);
  return changes_;
}

void MemoryFiles::fail_from(std::size_t change) {
  const std::lock_guard lock(mutex_);
  failing_from_ = change;
}

void MemoryFiles::stop_failing() { fail_from(SIZE_MAX); }

void MemoryFiles::restart(Loss loss, unsigned seed) {
  stop_failing();
  if (loss == Loss::none) return;
  const std::lock_guard lock(mutex_);
  std::mt19937 random(seed);
  boot_id_ = next_time();
  for (auto& [path, content] : files_) {
    for (const Change& change : content->unsynced) {
      const auto fate = loss == Loss::all ? 0 : random() % 3;
      if (fate == 1) change.apply(content->durable);
      if (fate == 2) change.apply_torn(content->durable, random);
    }
    content->current = content->durable;
    content->modified = content->durable_modified;
    content->unsynced.clear();
  }
}

std::unique_ptr<MemoryFiles> MemoryFiles::copy() const {
  const std::lock_guard lock(mutex_);
  auto other = std::make_unique<MemoryFiles>();
  for (const auto& [path, content] : files_) {
    other->files_[path] = std::make_shared<Content>(
        Content{content->current, content->current, {}, content->modified, content->modified});
  }
  other->boot_id_ = boot_id_;
  return other;
}

}  // namespace vse::test
