#pragma once

#include "access/vsam/requests/rpl.h"
#include "programs/native/cobol/open_file.h"

namespace vse::cobol {

// A KSDS, ESDS or RRDS, with a path for each alternate key.
class ClusterFile final : public OpenFile {
 public:
  // `is_alone`: nothing else can refuse or see a record that this file writes.
  ClusterFile(const FileContext& context, std::vector<std::unique_ptr<vsam::Acb>> acbs,
              bool is_alone);

  // For OPEN OUTPUT and EXTEND.
  Result<> find_highest_key();

  Result<Outcome> serve(const CobolRequest& request, Bytes data) override;
  Result<Outcome> close(Verb how, access::StepEnd end) override;
  bool may_read_ahead() const override;

 private:
  // The next record in the base cluster. In a path, the Rpl alone knows it.
  enum class Position { none, first, at_key, after_key };

  vsam::Rpl& base() { return *rpls_.front(); }
  Result<Outcome> outcome_of(vsam::Rpl& rpl, vsam::Feedback feedback);
  vsam::Rpl& aim(std::size_t index, vsam::Processing processing, vsam::Intent intent);
  Bytes key_of(Bytes record, std::uint64_t number);
  void search_for(vsam::Rpl& rpl, Bytes key) const;
  vsam::Intent reading_intent(std::size_t index) const;

  Result<Outcome> read_next();
  Result<Outcome> read(std::size_t index, Bytes key);
  Result<Outcome> start(std::size_t index, Verb verb, Bytes key);
  Result<Outcome> take_record(std::size_t index, vsam::Feedback feedback);
  Result<Outcome> write(std::uint32_t number, Bytes record);
  std::uint32_t credit();
  Result<Outcome> change(Bytes key, std::optional<Bytes> record, bool follows_read);

  const FileDescription& description_;
  CobolOpening opening_;
  std::string& cause_;
  std::vector<std::unique_ptr<vsam::Acb>> acbs_;
  std::vector<std::unique_ptr<vsam::Rpl>> rpls_;
  bool is_keyed_;
  bool is_numbered_;
  bool is_alone_;

  // A record number is a key too: four bytes, big-endian.
  std::size_t reference_ = 0;  // the key of reference
  Position position_ = Position::first;
  ByteVector position_key_;
  bool base_has_position_ = true;
  bool has_just_read_ = false;
  bool holds_read_record_ = false;
  ByteVector read_key_;  // the prime key of the record last read
  ByteVector highest_key_;
  std::uint32_t writes_until_credit_ = 0;
  std::array<std::uint8_t, vsam::record_number_bytes> number_key_{};
};

}  // namespace vse::cobol
