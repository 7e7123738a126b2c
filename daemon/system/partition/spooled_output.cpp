#include "daemon/system/partition/spooled_output.h"

#include "jcl/messages/messages.h"

namespace vse::daemon {
namespace {

// Lines allowed past the output limit, so that job control can print why it ended the job.
constexpr std::uint64_t lines_past_limit = 100;

}  // namespace

Result<> SpooledOutput::count_record() {
  const std::uint64_t count = ++output_limit_.used;
  if (count != output_limit_.limit + 1 && count <= output_limit_.limit + lines_past_limit)
    return {};
  return jcl::refuse(jcl::Message::limit_reached,
                     fmt::format("the job has written {} lines and cards (limits: output_lines)",
                                 output_limit_.limit));
}

ContentWriter& SpooledOutput::writer() {
  if (!writer_) writer_ = spool_.new_content();
  return *writer_;
}

Result<> SpooledOutput::print(const channel::PrintedLine& line) {
  TRY(count_record());
  if (line.starts_page || pages_ == 0) ++pages_;
  return add_printed_line(writer(), line);
}

Result<> SpooledOutput::stack(Bytes card) {
  TRY(count_record());
  if (!attributes_.to_reader) return writer().add_record(card);
  cards_.push_back({.line = narrow<std::uint32_t>(cards_.size() + 1)});
  copy_bytes(card, cards_.back().columns);
  return {};
}

std::optional<FinishedOutput> SpooledOutput::take_entry(unsigned run) {
  if (!writer_) return std::nullopt;
  return FinishedOutput{{.kind = attributes_.kind,
                         .queue = attributes_.queue,
                         .forms = attributes_.forms,
                         .copies = attributes_.copies,
                         .destination = attributes_.destination,
                         .run = run,
                         .pages = std::exchange(pages_, 0)},
                        *std::exchange(writer_, std::nullopt)};
}

}  // namespace vse::daemon
