#include "daemon/system/transfer/staged_records.h"

namespace vse::daemon {
namespace {

constexpr std::size_t length_field_bytes = 4;

}  // namespace

Result<> StagedRecords::add(Bytes record) {
  std::array<std::uint8_t, length_field_bytes> length{};
  put_be32(length, 0, record.size());
  ++count_;
  bytes_ += record.size();
  longest_ = std::max(longest_, narrow<std::uint32_t>(record.size()));
  TRY(writer_.add_record(length));
  return writer_.add_record(record);
}

Result<> StagedRecords::write_to(access::RecordStream& file) {
  std::string unread;
  const ByteSink take = [&](std::string_view piece) -> Result<> {
    unread += piece;
    Bytes rest = bytes_of(unread);
    while (rest.size() >= length_field_bytes && rest.size() - length_field_bytes >= be32(rest)) {
      TRY(file.put(rest.subspan(length_field_bytes, be32(rest))));
      ++written_;
      rest = rest.subspan(length_field_bytes + be32(rest));
    }
    unread.erase(0, unread.size() - rest.size());
    return {};
  };
  if (!writer_.content().has_own_file()) return take(writer_.small_bytes());
  TRY(writer_.flush());
  return spool_.read(writer_.content(), take);
}

}  // namespace vse::daemon
