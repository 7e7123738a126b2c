#include "daemon/system/spool/queue_file.h"

#include <array>

#include "base/checksum.h"
#include "base/log.h"
#include "base/watched_file.h"
#include "daemon/system/spool/salvaged_key.h"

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
  if (length > file.size() - offset - batch_header_bytes) return std::nullopt;
  const Bytes changes = file.subspan(offset + batch_header_bytes, length);
  if (checksum(changes, offset) != load_be(file, offset + 4, 8)) return std::nullopt;
  return changes;
}

// The offset of the first whole batch at or after `offset`.
std::optional<std::size_t> find_batch(Bytes file, std::size_t offset) {
  for (; offset + batch_header_bytes <= file.size(); ++offset) {
    // Every key starts with a small letter, which spares most offsets the checksum.
    const std::size_t key_at = offset + batch_header_bytes + 1;
    const bool may_be_batch = be32(file, offset) == 0 ||
                              (key_at < file.size() && file[key_at] >= 'a' && file[key_at] <= 'z');
    if (may_be_batch && batch_at(file, offset)) return offset;
  }
  return std::nullopt;
}

void seal_batch(Buffer batch, std::uint64_t offset) {
  const Bytes changes = batch.subspan(batch_header_bytes);
  put_be32(batch, 0, changes.size());
  store_be(batch, 4, 8, checksum(changes, offset));
}

ByteVector encode_batch(const std::vector<QueueFile::Change>& changes, std::uint64_t offset) {
  ByteVector batch(batch_header_bytes);
  for (const QueueFile::Change& change : changes) {
    batch.push_back(narrow<std::uint8_t>(change.key.size()));
    append(batch, bytes_of(change.key));
    batch.resize(batch.size() + 4);
    put_be32(batch, batch.size() - 4, change.value ? change.value->size() : removal);
    if (change.value) append(batch, bytes_of(*change.value));
  }
  seal_batch(batch, offset);
  return batch;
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
  TRY(queue.open_file());
  TRY(queue.load());
  return queue;
}

Result<> QueueFile::open_file() {
  file_ = TRY(open_watched(*files_, path_, OpenMode::update, "start the system again"));
  return {};
}

QueueFile::Salvage QueueFile::salvage(Bytes file) {
  Salvage salvage{queue_header()};
  const std::string_view start = chars_of(salvage.sound_file).substr(0, queue_signature.size() + 4);
  if (!chars_of(file).starts_with(start)) salvage.bad_bytes = queue_header_bytes;
  ByteVector& kept = salvage.sound_file;
  std::size_t offset = queue_header_bytes;
  while (const auto found = find_batch(file, offset)) {
    salvage.bad_bytes += *found - offset;
    const Bytes batch = file.subspan(*found, batch_header_bytes + be32(file, *found));
    offset = *found + batch.size();
    if (batch.size() == batch_header_bytes) continue;
    append(kept, batch);
    seal_batch(Buffer(kept).last(batch.size()), kept.size() - batch.size());
  }
  append(kept, encode_batch({{salvaged_key, ""}}, kept.size()));
  return salvage;
}

Result<> QueueFile::load() {
  const Bytes file = TRY(file_->view(0, TRY(file_->size())));
  if (file.size() < queue_header_bytes || !chars_of(file).starts_with(queue_signature)) {
    return fail(
        Fault::damaged,
        "{} is not a spool: it has no signature at offset 0. See `vse help salvage`, or move "
        "its folder away to start with empty queues",
        path_);
  }
  if (const std::uint32_t version = be32(file, queue_signature.size()); version != queue_version) {
    return fail(Fault::unsupported,
                "{} has format version {} at offset 8, and this program reads {}", path_, version,
                queue_version);
  }
  end_ = queue_header_bytes;
  auto changes = batch_at(file, end_);
  for (; changes && !changes->empty(); changes = batch_at(file, end_)) TRY(apply(*changes, end_));
  TRY(file_->check_unchanged());
  const std::uint64_t sound_bytes = end_ + (changes ? batch_header_bytes : 0);
  if (sound_bytes == file.size()) return {};
  if (find_batch(file, end_ + 1)) {
    return fail(Fault::damaged,
                "{} is damaged at offset {}. See `vse help salvage`, or move its folder away to "
                "start with empty queues",
                path_, end_);
  }
  log_line(LogLevel::warning, "spool recovery: dropping an unfinished write of {} bytes from {}",
           file.size() - sound_bytes, path_);
  TRY(file_->resize(end_));
  TRY(file_->sync());
  mark_end();
  return {};
}

// If this fails, only damage to the last batch would go unnoticed.
void QueueFile::mark_end() {
  std::array<std::uint8_t, batch_header_bytes> mark{};
  seal_batch(mark, end_);
  static_cast<void>(file_->write(end_, mark));
  static_cast<void>(file_->check_unchanged());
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
      places_[key] = {offset + batch_header_bytes + value_at, length,
                      checksum(changes.subspan(value_at, length))};
      live_bytes_ += length;
    }
    at = next;
  }
  end_ = offset + batch_header_bytes + changes.size();
  return {};
}

Result<> QueueFile::append_batch(const std::vector<Change>& changes) {
  const ByteVector batch = encode_batch(changes, end_);
  if (auto written = file_->write(end_, batch); !written) {
    if (const auto undone = file_->resize(end_); !undone) broken_ = undone.error();
    mark_end();
    return written;
  }
  return apply(Bytes(batch).subspan(batch_header_bytes), end_);
}

Result<> QueueFile::commit(const std::vector<Change>& changes) {
  if (broken_) return *broken_;
  if (changes.empty()) return {};
  TRY(append_batch(changes));
  // After a failed sync, the content of the file on disk is unknown.
  if (const auto synced = file_->sync(); !synced) return *(broken_ = synced.error());
  mark_end();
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
  if (const auto opened = open_file(); !opened) return *(broken_ = opened.error());
  mark_end();
  return {};
}

Result<std::string> QueueFile::get(const std::string& key) {
  const auto found = places_.find(key);
  if (found == places_.end()) return fail(Fault::bad_request, "it has been deleted from the spool");
  ByteVector value(found->second.bytes);
  TRY(file_->read(found->second.offset, value));
  if (checksum(value) == found->second.checksum) return std::string(chars_of(value));
  TRY(file_->check_unchanged());
  return fail(Fault::damaged, "{} is damaged in the {} bytes from offset {}", path_, value.size(),
              found->second.offset);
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
