#include "base/watched_file.h"

#include <ctime>
#include <optional>
#include <utility>

#include "base/mapping.h"

namespace vse {
namespace {

class WatchedFile final : public File {
 public:
  WatchedFile(std::unique_ptr<File> file, const FileStamp& stamp, std::string_view remedy)
      : file_(std::move(file)), remedy_(remedy), size_(stamp.size), modified_(stamp.modified) {}

  const std::string& name() const override { return file_->name(); }
  Result<std::uint64_t> size() override { return file_->size(); }
  Result<FileStamp> stamp() override { return file_->stamp(); }
  bool view_is_mapped() const override { return file_->view_is_mapped(); }
  std::uint64_t end_of_hole(std::uint64_t offset) override { return file_->end_of_hole(offset); }

  Result<> check_unchanged() override {
    if (failure_) return *failure_;
    losses_ = Mapping::losses();
    const FileStamp now = TRY(file_->stamp());
    if (const std::string_view change = change_in(now); !change.empty()) {
      failure_ = fail(Fault::damaged, FileCondition::changed_elsewhere,
                      "{} {} while it was in use; {}", name(), change, remedy_);
      return *failure_;
    }
    size_ = now.size;
    modified_ = now.modified;
    return {};
  }

  Result<> read(std::uint64_t offset, Buffer into) override {
    if (failure_) return *failure_;
    Result<> outcome = file_->read(offset, into);
    if (!outcome) TRY(check_unchanged());
    return outcome;
  }

  Result<Bytes> view(std::uint64_t offset, std::size_t length) override {
    return failure_ ? *failure_ : file_->view(offset, length);
  }

  Result<> write(std::uint64_t offset, Bytes from) override {
    TRY(begin_change());
    Result<> outcome = file_->write(offset, from);
    if (!outcome) size_.reset();
    if (size_ && !from.empty()) size_ = std::max(*size_, offset + from.size());
    return outcome;
  }

  Result<> resize(std::uint64_t size_bytes) override {
    TRY(check_unchanged());
    modified_.reset();
    Result<> outcome = file_->resize(size_bytes);
    size_ = outcome ? std::optional(size_bytes) : std::nullopt;
    return outcome;
  }

  Result<> sync() override {
    TRY(check_unchanged());
    return file_->sync();
  }

 private:
  std::string_view change_in(const FileStamp& now) const {
    if (now.place == FileStamp::Place::deleted) return "was deleted or moved";
    if (now.place == FileStamp::Place::replaced) return "was replaced";
    if (now.size < size_.value_or(0)) return "was cut short";
    if (now.size != size_.value_or(now.size) || now.modified != modified_.value_or(now.modified))
      return "was changed by another program";
    return now.has_lost_view ? "could not be read from the host's disk" : "";
  }

  // What is written may have come from a lost view.
  Result<> begin_change() {
    if (failure_ || modified_ || losses_ != Mapping::losses()) TRY(check_unchanged());
    modified_.reset();
    return {};
  }

  std::unique_ptr<File> file_;
  std::string remedy_;
  // What the next check must find, as far as our own writes leave that known.
  std::optional<std::uint64_t> size_;
  std::optional<std::uint64_t> modified_;
  std::uint64_t losses_ = Mapping::losses();
  std::optional<Error> failure_;
};

}  // namespace

Result<std::unique_ptr<File>> open_watched(FileSystem& files, const std::string& path,
                                           OpenMode mode, std::string_view remedy) {
  auto file = TRY(files.open(path, mode));
  const FileStamp stamp = TRY(file->stamp());
  return std::make_unique<WatchedFile>(std::move(file), stamp, remedy);
}

bool CheckTimer::is_due() {
  constexpr std::int64_t interval_nanoseconds = 10'000'000;
  timespec time{};
  ::clock_gettime(CLOCK_MONOTONIC_COARSE, &time);
  const std::int64_t now = time.tv_sec * 1'000'000'000 + time.tv_nsec;
  const std::uint64_t losses = Mapping::losses();
  if (now < due_nanoseconds_ && losses == losses_) return false;
  due_nanoseconds_ = now + interval_nanoseconds;
  losses_ = losses;
  return true;
}

}  // namespace vse
