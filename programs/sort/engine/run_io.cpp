#include "programs/sort/engine/run_io.h"

#include "access/piocs/disk_program.h"

namespace vse::sort {
namespace {

namespace ccw = channel::dasd;

constexpr std::uint32_t tracks_written_at_once = 8;

// Goes through some extents, a few tracks at a time.
class TrackCursor {
 public:
  TrackCursor(access::Task& task, const std::vector<WorkExtent>& extents, std::uint32_t step)
      : task_(task), rest_(extents.begin(), extents.end()), step_(step) {}

  // Zero at the end.
  std::size_t step_bytes() const {
    return rest_.empty() ? 0 : std::size_t{step_tracks()} * rest_.front().track_bytes();
  }

  Result<> write(Bytes from) {
    return step(ccw::mask::permit_format_writes,
                [&](std::uint32_t cchh, std::size_t at, std::uint16_t length) {
                  find(ccw::locate::format_write, cchh, 0);
                  program_.send(ccw::write_count_key_data, ccw::Count{cchh, 1, 0, length}.encode(),
                                channel::flag::chain_data);
                  program_.write(ccw::write_count_key_data, from.subspan(at, length));
                });
  }

  Result<> read(Buffer into) {
    return step(ccw::mask::inhibit_writes,
                [&](std::uint32_t cchh, std::size_t at, std::uint16_t length) {
                  find(ccw::locate::read_data, cchh, 1);
                  program_.read(ccw::read_data, into.subspan(at, length));
                });
  }

 private:
  std::uint32_t step_tracks() const { return std::min(step_, rest_.front().tracks.count); }

  void find(std::uint8_t operation, std::uint32_t cchh, std::uint8_t record) {
    if (!rest_.front().volume.geometry.type->eckd)
      return access::add_search_for(program_, cchh, record);
    program_.send(ccw::locate_record, ccw::locate_record_argument(operation, 1, cchh, record));
  }

  template <class AddTrack>
  Result<> step(std::uint8_t mask, const AddTrack& add_track) {
    WorkExtent& extent = rest_.front();
    const channel::DiskGeometry& geometry = extent.volume.geometry;
    const channel::TrackRange tracks{extent.tracks.first, step_tracks()};
    program_.clear();
    if (geometry.type->eckd) {
      program_.send(ccw::define_extent,
                    ccw::define_extent_argument(mask, geometry.cchh(tracks.first),
                                                geometry.cchh(tracks.end() - 1)));
    }
    for (std::uint32_t index = 0; index < tracks.count; ++index) {
      add_track(geometry.cchh(tracks.first + index), index * extent.track_bytes(),
                narrow<std::uint16_t>(extent.track_bytes()));
    }
    TRY(access::execute_whole(task_, extent.volume.unit, program_, std::array{tracks}));
    extent.tracks = {tracks.end(), extent.tracks.count - tracks.count};
    if (extent.tracks.count == 0) rest_.pop_front();
    return {};
  }

  access::Task& task_;
  std::deque<WorkExtent> rest_;
  std::uint32_t step_;
  channel::Program program_;
};

class RunItems final : public ItemStream {
 public:
  RunItems(access::Task& task, const Run& run, std::uint32_t tracks_at_once)
      : cursor_(task, run.extents, tracks_at_once), bytes_left_(run.bytes) {}

  Result<Bytes> next() override {
    if (bytes_left_ == 0) return Bytes{};
    while (end_ - at_ < sizeof(ItemLength) ||
           end_ - at_ < sizeof(ItemLength) + item_at(&buffer_[at_]).size())
      TRY(read_more());
    const Bytes item = item_at(&buffer_[at_]);
    at_ += sizeof(ItemLength) + item.size();
    bytes_left_ -= sizeof(ItemLength) + item.size();
    prefetch_like(item, buffer_.data() + at_);
    return item;
  }

 private:
  // An item that is only partly read moves to the front of the buffer.
  Result<> read_more() {
    const std::size_t more = cursor_.step_bytes();
    if (more == 0) return fail(Fault::damaged, "the work space was overwritten during the sort");
    end_ -= at_;
    if (end_ > 0) std::memmove(buffer_.data(), &buffer_[at_], end_);
    at_ = 0;
    if (end_ + more > buffer_.size()) {
      buffer_.reserve(end_ + more + 4096);
      buffer_.resize(buffer_.capacity());
    }
    return cursor_.read(Buffer(buffer_).subspan(std::exchange(end_, end_ + more), more));
  }

  TrackCursor cursor_;
  std::uint64_t bytes_left_;
  ByteVector buffer_;
  std::size_t at_ = 0;
  std::size_t end_ = 0;
};

}  // namespace

Result<> write_run(access::Task& task, const Run& run, ItemStream& items) {
  TrackCursor cursor(task, run.extents, tracks_written_at_once);
  ByteVector buffer;
  std::size_t used = 0;
  for (std::size_t wanted = 0; (wanted = cursor.step_bytes()) > 0;) {
    for (Bytes item; used < wanted && !(item = TRY(items.next())).empty();) {
      const std::size_t end = used + sizeof(ItemLength) + item.size();
      if (end > buffer.size()) buffer.resize(std::max(end, wanted));
      store_item(item, &buffer[std::exchange(used, end)]);
    }
    buffer.resize(std::max(buffer.size(), wanted));
    TRY(cursor.write(buffer));
    used -= std::min(used, wanted);
    std::memmove(buffer.data(), buffer.data() + wanted, used);
  }
  return {};
}

std::unique_ptr<ItemStream> read_run(access::Task& task, const Run& run,
                                     std::uint32_t tracks_at_once) {
  return std::make_unique<RunItems>(task, run, tracks_at_once);
}

Result<> erase_tracks(access::Task& task, const std::vector<WorkExtent>& extents) {
  ByteVector zeros;
  for (TrackCursor cursor(task, extents, tracks_written_at_once); cursor.step_bytes() > 0;) {
    zeros.resize(cursor.step_bytes());
    TRY(cursor.write(zeros));
  }
  return {};
}

}  // namespace vse::sort
