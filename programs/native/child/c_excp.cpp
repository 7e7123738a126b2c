#include <map>

#include "channel/ccw.h"
#include "programs/native/child/c_job.h"
#include "programs/native/interface/c_protocol.h"
#include "programs/native/interface/vse.h"

namespace vse::host {
namespace {

// Lays a channel program and its areas out in 24-bit storage. Areas that overlap still do so.
class ChannelImage {
 public:
  explicit ChannelImage(std::span<const vse_ccw> ccws)
      : ccws_(ccws), storage_(ccws.size() * channel::ccw_bytes) {
    std::map<const std::uint8_t*, std::size_t> lengths;
    for (const vse_ccw& ccw : ccws) {
      if (has_area(ccw))
        lengths[area_of(ccw)] = std::max<std::size_t>(lengths[area_of(ccw)], ccw.count);
    }
    const std::uint8_t* copied_to = nullptr;
    for (const auto& [area, length] : lengths) {
      const std::size_t shared = area < copied_to ? copied_to - area : 0;
      offsets_[area] = storage_.size() - shared;
      if (length <= shared) continue;
      storage_.insert(storage_.end(), area + shared, area + length);
      copied_to = area + length;
    }
    encode_ccws();
  }

  const ByteVector& storage() const { return storage_; }

  // Only bytes that the device changed are stored, since other areas may be constants.
  void take_back(Bytes after) const {
    for (const vse_ccw& ccw : ccws_) {
      if (!has_area(ccw)) continue;
      const std::size_t offset = offsets_.at(area_of(ccw));
      for (std::size_t index = 0; index < ccw.count; ++index) {
        if (after[offset + index] != storage_[offset + index])
          const_cast<std::uint8_t*>(area_of(ccw))[index] = after[offset + index];
      }
    }
  }

 private:
  static const std::uint8_t* area_of(const vse_ccw& ccw) {
    return static_cast<const std::uint8_t*>(ccw.data);
  }
  static bool has_area(const vse_ccw& ccw) {
    return ccw.data != nullptr && !channel::Ccw{ccw.command}.is_tic();
  }

  void encode_ccws() {
    bool is_backward = false;
    bool chains_data = false;
    for (std::size_t index = 0; index < ccws_.size(); ++index) {
      const vse_ccw& given = ccws_[index];
      channel::Ccw ccw{given.command, given.flags, given.count};
      std::size_t offset = 0;
      if (ccw.is_tic()) {
        const auto* target = static_cast<const vse_ccw*>(given.data);
        if (target < ccws_.data() || target >= ccws_.data() + ccws_.size())
          abend("a TIC points outside its channel program");
        offset = (target - ccws_.data()) * channel::ccw_bytes;
      } else {
        if (!chains_data) is_backward = ccw.reads_backward();
        chains_data = ccw.has(channel::flag::chain_data);
        if (has_area(given))
          offset = offsets_[area_of(given)] + (is_backward ? given.count - 1 : 0);
      }
      if (given.data != nullptr)
        ccw.address = static_cast<channel::Address>(native::excp_storage_address + offset);
      ccw.encode(Buffer(storage_).subspan(index * channel::ccw_bytes), channel::CcwFormat::format0);
    }
  }

  std::span<const vse_ccw> ccws_;
  ByteVector storage_;
  std::map<const std::uint8_t*, std::size_t> offsets_;
};

}  // namespace

extern "C" {

void vse_excp_sized(vse_ccb* ccb, size_t size) {
  check_structure("CCB", size, sizeof *ccb);
  const ChannelImage image({ccb->ccws, ccb->ccw_count});
  const auto ended = call_with<native::CExcp>(
      Op::c_excp, native::CExcp{.unit = text_or_empty(ccb->unit),
                                .file = ccb->file != nullptr ? ccb->file->handle : 0,
                                .bits = static_cast<std::uint16_t>(ccb->bits),
                                .storage = image.storage()});
  image.take_back(ended.storage);
  ccb->bits = ended.bits;
  ccb->last_ccw = ended.last_ccw;
  ccb->residual = ended.residual;
  ccb->unit_status = ended.unit_status;
  ccb->channel_status = ended.channel_status;
  copy_bytes(ended.sense, ccb->sense);
}

void vse_wait(vse_ccb* ccb) {
  if ((ccb->bits & VSE_TRAFFIC) == 0) abend("WAIT on a CCB that no EXCP has started");
}

}  // extern "C"
}  // namespace vse::host
