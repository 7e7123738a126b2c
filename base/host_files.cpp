#include <fcntl.h>
#include <linux/magic.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

#include <chrono>
#include <filesystem>
#include <fstream>
#include <future>
#include <random>
#include <system_error>

#include "base/checksum.h"
#include "base/descriptor.h"
#include "base/file.h"
#include "base/log.h"
#include "base/mapping.h"

namespace vse {
namespace {

// After so many bytes, a sync starts on another thread, while the caller prepares the next blocks.
constexpr std::size_t writeback_bytes = 4 << 20;
constexpr std::chrono::milliseconds slow_sync_time{500};

Error path_failure(std::string_view action, const std::string& path, int code = errno) {
  return system_failure(fmt::format("cannot {} {}", action, path), code);
}

// Gives errno's value.
int sync_data(int descriptor) { return ::fdatasync(descriptor) == 0 ? 0 : errno; }

// Logs how long a sync took, from its construction to its destruction.
class SyncTimer {
 public:
  explicit SyncTimer(const std::string& path) : path_(path) {}
  SyncTimer(const SyncTimer&) = delete;
  SyncTimer& operator=(const SyncTimer&) = delete;
  ~SyncTimer() {
    const std::chrono::duration<double, std::milli> time =
        std::chrono::steady_clock::now() - start_;
    const bool is_slow = time >= slow_sync_time;
    log_line(is_slow ? LogLevel::warning : LogLevel::debug, "{}sync of {} took {:.1f} ms",
             is_slow ? "slow " : "", path_, time.count());
  }

 private:
  const std::string& path_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

class HostFile final : public File {
 public:
  HostFile(int descriptor, std::string path, Durability durability)
      : descriptor_(descriptor), path_(std::move(path)), durability_(durability) {}
  HostFile(const HostFile&) = delete;
  HostFile& operator=(const HostFile&) = delete;
  ~HostFile() override {
    if (early_sync_.valid()) early_sync_.wait();
  }

  const std::string& name() const override { return path_; }

  Result<std::uint64_t> size() override {
    struct stat status {};
    if (::fstat(descriptor_.get(), &status) != 0) return path_failure("examine", path_);
    return static_cast<std::uint64_t>(status.st_size);
  }

  Result<FileStamp> stamp() override {
    struct stat own {};
    struct stat named {};
    if (::fstat(descriptor_.get(), &own) != 0) return path_failure("examine", path_);
    FileStamp stamp{.size = static_cast<std::uint64_t>(own.st_size),
                    .modified = static_cast<std::uint64_t>(own.st_mtim.tv_sec) * 1'000'000'000 +
                                static_cast<std::uint64_t>(own.st_mtim.tv_nsec),
                    .has_lost_view = map_.is_lost()};
    if (::stat(path_.c_str(), &named) != 0) {
      if (errno != ENOENT && errno != ENOTDIR) return path_failure("examine", path_);
      stamp.place = FileStamp::Place::deleted;
    } else if (named.st_dev != own.st_dev || named.st_ino != own.st_ino) {
      stamp.place = FileStamp::Place::replaced;
    }
    return stamp;
  }

  Result<> read(std::uint64_t offset, Buffer into) override {
    while (!into.empty()) {
      const ssize_t count =
          ::pread(descriptor_.get(), into.data(), into.size(), static_cast<off_t>(offset));
      if (count < 0 && errno == EINTR) continue;
      if (count < 0) return path_failure("read", path_);
      if (count == 0) return fail(Fault::damaged, "{} ends early, at offset {}", path_, offset);
      into = into.subspan(count);
      offset += count;
    }
    return {};
  }

  Result<Bytes> view(std::uint64_t offset, std::size_t length) override {
    if (!map_.covers(offset, length)) TRY(map());
    view_is_mapped_ = map_.covers(offset, length) && is_safe_to_touch(offset, length);
    return view_is_mapped_ ? map_.bytes().subspan(offset, length) : File::view(offset, length);
  }

  bool view_is_mapped() const override { return view_is_mapped_; }

  std::uint64_t end_of_hole(std::uint64_t offset) override {
    off_t end = ::lseek(descriptor_.get(), static_cast<off_t>(offset), SEEK_DATA);
    if (end < 0 && errno == ENXIO) end = ::lseek(descriptor_.get(), 0, SEEK_END);
    return end < 0 ? offset : std::max(offset, static_cast<std::uint64_t>(end));
  }

  Result<> write(std::uint64_t offset, Bytes from) override {
    unstarted_bytes_ += from.size();
    while (!from.empty()) {
      const ssize_t count =
          ::pwrite(descriptor_.get(), from.data(), from.size(), static_cast<off_t>(offset));
      if (count < 0 && errno == EINTR) continue;
      if (count < 0) return path_failure("write", path_);
      from = from.subspan(count);
      offset += count;
    }
    if (unstarted_bytes_ >= writeback_bytes && durability_ == Durability::synced) start_sync();
    return {};
  }

  Result<> resize(std::uint64_t size_bytes) override {
    map_.unmap();
    if (::ftruncate(descriptor_.get(), static_cast<off_t>(size_bytes)) != 0) {
      return path_failure("resize", path_);
    }
    return {};
  }

  Result<> sync() override {
    unstarted_bytes_ = 0;
    if (durability_ == Durability::scratch) return {};
    const SyncTimer timer(path_);
    const int own_failure = sync_data(descriptor_.get());
    end_early_sync();
    const int failure = own_failure != 0 ? own_failure : early_failure_;
    return failure == 0 ? Result<>{} : path_failure("sync", path_, failure);
  }

 private:
  void start_sync() {
    using namespace std::chrono_literals;
    if (early_sync_.valid() && early_sync_.wait_for(0s) == std::future_status::timeout) return;
    end_early_sync();
    unstarted_bytes_ = 0;
    // If no thread can be started, it runs in the next sync().
    early_sync_ =
        std::async(std::launch::async | std::launch::deferred, sync_data, descriptor_.get());
  }

  // Linux reports a failed write only once, so the failure is kept for the next sync().
  void end_early_sync() {
    const int failure = early_sync_.valid() ? early_sync_.get() : 0;
    if (failure != 0) early_failure_ = failure;
  }

  // On tmpfs, touching a mapped hole takes room, and raises SIGBUS if there is none.
  bool is_safe_to_touch(std::uint64_t offset, std::size_t length) {
    if (!is_on_tmpfs_ || length == 0) return true;
    static const auto page_bytes = static_cast<std::size_t>(::sysconf(_SC_PAGESIZE));
    const std::size_t lead = offset % page_bytes;
    page_states_.resize(divide_up(lead + length, page_bytes));
    return ::mincore(const_cast<std::uint8_t*>(&map_.bytes()[offset - lead]), lead + length,
                     page_states_.data()) == 0 &&
           std::ranges::all_of(page_states_, [](std::uint8_t state) { return (state & 1) != 0; });
  }

  // A file that cannot be mapped is viewed by reading.
  Result<> map() {
    map_.map(descriptor_.get(), TRY(size()));
    struct statfs host {};
    is_on_tmpfs_ = ::fstatfs(descriptor_.get(), &host) == 0 && host.f_type == TMPFS_MAGIC;
    return {};
  }

  Descriptor descriptor_;
  std::string path_;
  Durability durability_;
  Mapping map_;
  bool view_is_mapped_ = false;
  bool is_on_tmpfs_ = false;
  ByteVector page_states_;
  std::size_t unstarted_bytes_ = 0;
  std::future<int> early_sync_;
  int early_failure_ = 0;
};

class HostFiles final : public FileSystem {
 public:
  explicit HostFiles(Durability durability) : durability_(durability) {}

  Result<std::unique_ptr<File>> open(const std::string& path, OpenMode mode) override {
    const bool creates =
        mode == OpenMode::create || (mode == OpenMode::update_or_create && !exists(path));
    // Without O_NONBLOCK, opening a named pipe would hang.
    const int flags = O_CLOEXEC | O_NONBLOCK | (mode == OpenMode::read ? O_RDONLY : O_RDWR) |
                      (creates ? O_CREAT : 0) | (mode == OpenMode::create ? O_EXCL : 0);
    const int descriptor = ::open(path.c_str(), flags, 0666);
    if (descriptor < 0) return path_failure(creates ? "create" : "open", path);
    auto file = std::make_unique<HostFile>(descriptor, path, durability_);
    struct stat status {};
    if (::fstat(descriptor, &status) != 0) return path_failure("examine", path);
    if (S_ISDIR(status.st_mode)) return path_failure("open", path, EISDIR);
    if (!S_ISREG(status.st_mode)) return fail(Fault::bad_request, "{} is not a regular file", path);
    if (creates) TRY(sync_parent(path));
    return file;
  }

  bool exists(const std::string& path) override { return ::access(path.c_str(), F_OK) == 0; }

  Result<> remove(const std::string& path) override {
    if (::remove(path.c_str()) != 0) return path_failure("remove", path);
    return sync_parent(path);
  }

  Result<> rename(const std::string& from, const std::string& to) override {
    if (::rename(from.c_str(), to.c_str()) != 0) return path_failure("rename", from);
    return sync_parent(to);
  }

  Result<> make_folder(const std::string& path) override {
    std::error_code error;
    const bool made = std::filesystem::create_directories(path, error);
    if (error) return path_failure("create the folder", path, error.value());
    return made ? sync_parent(path) : Result<>{};
  }

  Result<std::vector<std::string>> list(const std::string& folder) override {
    std::vector<std::string> names;
    std::error_code error;
    for (std::filesystem::directory_iterator entry(folder, error), end; entry != end;
         entry.increment(error)) {
      names.push_back(entry->path().filename());
    }
    if (error) return path_failure("list", folder, error.value());
    std::ranges::sort(names);
    return names;
  }

  Durability durability() const override { return durability_; }

  std::uint64_t boot_id() const override {
    static const std::uint64_t id = [] {
      std::string text;
      std::ifstream("/proc/sys/kernel/random/boot_id") >> text;
      // Without it, every process assumes the worst.
      return text.empty() ? std::uint64_t{std::random_device()()} : checksum(bytes_of(text));
    }();
    return id;
  }

 private:
  Result<> sync_parent(const std::string& path) const {
    if (durability_ == Durability::scratch) return {};
    const std::string parent = std::filesystem::path(path).parent_path() / ".";
    const Descriptor folder(::open(parent.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
    if (folder.get() < 0) return path_failure("open", parent);
    const SyncTimer timer(parent);
    const int code = ::fsync(folder.get()) == 0 ? 0 : errno;
    // Some network file systems cannot sync a folder, and say so with EINVAL.
    if (code != 0 && code != EINVAL) return path_failure("sync", parent, code);
    return {};
  }

  Durability durability_;
};

}  // namespace

FileSystem& host_files(Durability durability) {
  static HostFiles synced(Durability::synced);
  static HostFiles scratch(Durability::scratch);
  return durability == Durability::synced ? synced : scratch;
}

}  // namespace vse
