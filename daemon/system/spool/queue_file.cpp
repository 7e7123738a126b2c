#include "daemon/system/spool/queue_file.h"

#include "base/checksum.h"
#include "base/log.h"

namespace vse::daemon {
namespace {

constexpr std::string_view queue_signature = "VSEDSPOL";
constexpr std::uint32_t queue_version = 1;
constexpr std::size_t queue_header_bytes = 16;
constexpr std::size_t batch_header_bytes = 12;
constexpr std::uint32_t removal = 0xFFFF'FFFF;
constexpr std::uint64_t waste_worth_a_rewrite = 8 << 20;

// The changes of the batch at `offset`, if a whole one is there.
std::optional<Bytes> batch_at(Bytes file, std::size_t offset) {
  if (file.size() - offset < batch_header_bytes) return std::nullopt;
  const std::size_t length = be32(file, offset);
  if (length == 0 || length > file.size() - offset - batch_header_bytes) return std::nullopt;
  const Bytes changes = file.subspan(offset + batch_header_bytes, length);
  if (checksum(changes, offset) != load_be(file, offset + 4, 8)) return std::nullopt;
  return changes;
}

ByteVector queue_header() {
  ByteVector header(queue_header_bytes);
  copy_bytes(bytes_of(queue_signature), header);
  put_be32(header, queue_signature.size(), queue_version);
  return header;
}

}  // namespace

Result<QueueFile> QueueFile::open(FileSystem& files, const std::string& path) {
  if (!files.exists(path)) TRY(replace_whole_file(files, path, queue_header()));
  QueueFile queue(files, path);
  queue.file_ = TRY(files.open(path, OpenMode::update));
  TRY(queue.load());
  return queue;
}

Result<> QueueFile::load() {
  const Bytes file = TRY(file_->view(0, TRY(file_->size())));
  if (file.size() < queue_header_bytes || !chars_of(file).starts_with(queue_signature)) {
    return fail(Fault::damaged,
                "{} is not a spool; move its folder away to start with empty queues", path_);
  }
  if (const std::uint32_t version = be32(file, queue_signature.size()); version != queue_version) {
    return fail(Fault::unsupported, "{} has format version {}, and this program reads {}", path_,
                version, queue_version);
  }
  end_ = queue_header_bytes;
  while (const auto changes = batch_at(file, end_)) TRY(apply(*changes, end_));
  if (end_ == file.size()) return {};
  for (std::size_t offset = end_ + 1; offset + batch_header_bytes + 2 < file.size(); ++offset) {
    // Every key starts with a small letter, which spares most offsets the checksum.
    const std::uint8_t letter = file[offset + batch_header_bytes + 1];
    if (letter < 'a' || letter > 'z' || !batch_at(file, offset)) continue;
    return fail(Fault::damaged,
                "{} is damaged at offset {}; move its folder away to start with empty queues",
                path_, end_);
  }
  log_line(LogLevel::warning, "spool recovery: dropping an unfinished write of {} bytes from {}",
           file.size() - end_, path_);
  TRY(file_->resize(end_));
  return file_->sync();
}

Result<> QueueFile::apply(Bytes changes, std::uint64_t offset) {
  for (std::size_t at = 0; at < changes.size();) {
    const std::size_t value_at = at + 1 + changes[at] + 4;
    const std::uint32_t length = value_at <= changes.size() ? be32(changes, value_at - 4) : 0;
    const std::size_t next = value_at + (length == removal ? 0 : length);
    if (next > changes.size())
      return fail(Fault::damaged, "{} is damaged at offset {}", path_, offset);
    const std::string key(chars_of(changes.subspan(at + 1, changes[at])));
    if (const auto old = places_.find(key); old != places_.end()) {
      live_bytes_ -= old->second.bytes;
      places_.erase(old);
    }
    if (length != removal) {
      places_[key] = {offset + batch_header_bytes + value_at, length};
      live_bytes_ += length;
    }
    at = next;
  }
  end_ = offset + batch_header_bytes + changes.size();
  return {};
}

Result<> QueueFile::append_batch(const std::vector<Change>& changes) {
  ByteVector batch(batch_header_bytes);
  for (const Change& change : changes) {
    batch.push_back(narrow<std::uint8_t>(change.key.size()));
    append(batch, bytes_of(change.key));
    batch.resize(batch.size() + 4);
    put_be32(batch, batch.size() - 4, change.value ? change.value->size() : removal);
    if (change.value) append(batch, bytes_of(*change.value));
  }
  const Bytes body = Bytes(batch).subspan(batch_header_bytes);
  put_be32(batch, 0, body.size());
  store_be(batch, 4, 8, checksum(body, end_));
  if (auto written = file_->write(end_, batch); !written) {
    if (const auto undone = file_->resize(end_); !undone) broken_ = undone.error();
    return written;
  }
  return apply(body, end_);
}

Result<> QueueFile::commit(const std::vector<Change>& changes) {
  if (broken_) return *broken_;
  if (changes.empty()) return {};
  TRY(append_batch(changes));
  // After a failed sync, the content of the file on disk is unknown.
  if (const auto synced = file_->sync(); !synced) return *(broken_ = synced.error());
  // If the rewrite fails, as on a full disk, the old file stays in use.
  if (end_ > 2 * live_bytes_ + waste_worth_a_rewrite) (void)rewrite();
  return {};
}

Result<> QueueFile::rewrite() {
  QueueFile fresh(*files_, path_);
  const std::string temporary = path_ + ".new";
  fresh.file_ = TRY(files_->open(temporary, OpenMode::update_or_create));
  TRY(fresh.file_->resize(0));
  TRY(fresh.file_->write(0, queue_header()));
  fresh.end_ = queue_header_bytes;
  for (const auto& [key, place] : places_) {
    std::string value = TRY(get(key));
    TRY(fresh.append_batch({{key, std::move(value)}}));
  }
  TRY(fresh.file_->sync());
  if (const auto renamed = files_->rename(temporary, path_); !renamed) {
    return *(broken_ = renamed.error());
  }
  *this = std::move(fresh);
  return {};
}

Result<std::string> QueueFile::get(const std::string& key) {
  const auto found = places_.find(key);
  if (found == places_.end()) return fail(Fault::bad_request, "it has been deleted from the spool");
  ByteVector value(found->second.bytes);
  TRY(file_->read(found->second.offset, value));
  return std::string(chars_of(value));
}

std::vector<std::string> QueueFile::keys(std::string_view prefix) const {
  std::vector<std::string> found;
  for (auto at = places_.lower_bound(prefix); at != places_.end() && at->first.starts_with(prefix);
       ++at) {
    found.push_back(at->first);
  }
  return found;
}

}  // namespace vse::daemon
