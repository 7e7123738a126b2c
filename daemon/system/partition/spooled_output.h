#pragma once

#include "daemon/system/spool/spool.h"

namespace vse::daemon {

// What one of a partition's printers or punches has written for the current queue entry.
class SpooledOutput final : public channel::Paper, public channel::CardStacker {
 public:
  // Counts the lines and cards of a whole job.
  struct OutputLimit {
    std::uint64_t limit = 0;
    std::uint64_t used = 0;
  };

  SpooledOutput(jcl::OutputKind kind, Spool& spool, OutputLimit& output_limit)
      : attributes_{.kind = kind}, spool_(spool), output_limit_(output_limit) {}

  const jcl::OutputAttributes& attributes() const { return attributes_; }
  void begin(jcl::OutputAttributes attributes) { attributes_ = std::move(attributes); }
  // Nothing if nothing was written.
  std::optional<FinishedOutput> take_entry(unsigned run);
  // The cards that were punched under DISP=I.
  jcl::Cards take_cards() { return std::exchange(cards_, {}); }

  Result<> print(const channel::PrintedLine& line) override;
  Result<> stack(Bytes card) override;

 private:
  Result<> count_record();
  ContentWriter& writer();

  jcl::OutputAttributes attributes_;
  Spool& spool_;
  OutputLimit& output_limit_;
  std::optional<ContentWriter> writer_;
  std::uint64_t pages_ = 0;
  jcl::Cards cards_;
};

}  // namespace vse::daemon
