#include "daemon/system/images/tape_extraction.h"

#include "access/liocs/common/bare_blocks.h"
#include "jcl/cards/statement.h"

namespace vse::daemon {
namespace {

bool is_jecl(const std::string& text, std::string_view name) {
  return jcl::kind_of(text) == jcl::CardKind::jecl && jcl::statement_name(text) == name;
}

bool starts_job(const std::string& text) {
  return jcl::job_statement_name(text) || is_jecl(text, "JOB");
}

bool holds_cards(const TapeFileSurvey& file) {
  if (!file.header || file.header->record_format.empty()) return file.card_bytes != 0;
  return file.card_bytes != 0 && file.header->record_format.starts_with('F') &&
         file.header->record_bytes == file.card_bytes;
}

}  // namespace

DeckFile deck_file_of(const jcl::Cards& cards, const CodePage& code_page) {
  DeckFile file{.is_text = std::ranges::all_of(cards, [&](const jcl::Card& card) {
                  return code_page.decode(card.columns) == code_page.decode_printable(card.columns);
                })};
  for (const jcl::Card& card : cards)
    file.bytes += file.is_text ? card.text(code_page) + '\n' : std::string(chars_of(card.columns));
  return file;
}

Result<> TapeExtraction::read_records(const TapeFileSurvey& file,
                                      const access::RecordFormat& format, const RecordSink& sink) {
  if (reel_.position() > file.position) reel_.rewind();
  while (reel_.position() < file.position) {
    const devices::TapeItem item = TRY(reel_.read_forward(devices::TapeFormat::Want::extent));
    if (item.kind == devices::TapeItem::Kind::nothing) {
      return fail(Fault::host_io, "{} changed while it was read", reel_.name());
    }
  }
  std::uint64_t blocks_left = file.blocks;
  const auto next_block = [&]() -> Result<std::optional<Bytes>> {
    if (blocks_left == 0) return std::nullopt;
    --blocks_left;
    return TRY(reel_.read_forward()).block;
  };
  const auto records = access::records_in_blocks(next_block, format, std::to_string(file.number));
  while (const std::optional<Bytes> record = TRY(records->get())) TRY(sink(*record));
  return {};
}

Result<> TapeExtraction::read_decks(const TapeFileSurvey& file,
                                    const std::function<Result<>(const Deck&)>& sink) {
  if (!holds_cards(file)) return {};
  jcl::JobSplitter splitter(code_page_);
  std::uint32_t cards = 0;
  bool has_job_card = false;
  const auto offer = [&](const std::optional<jcl::ReadJob>& job) {
    return job ? sink({*job, job->cards.front().line}) : Result<>{};
  };
  const auto add_card = [&](Bytes record) -> Result<> {
    jcl::Card card{.line = ++cards};
    copy_bytes(record.last(card.columns.size()), card.columns);
    has_job_card = has_job_card || starts_job(card.text(code_page_));
    if (!has_job_card) return {};
    std::optional<jcl::ReadJob> job = splitter.add(card);
    // JobSplitter drops the * $$ EOJ card, but the extracted deck must have it.
    if (job && is_jecl(card.text(code_page_), "EOJ")) job->cards.push_back(card);
    return offer(job);
  };
  TRY(read_records(file, {access::RecordForm::fixed_blocked, file.card_bytes}, add_card));
  return offer(splitter.finish());
}

}  // namespace vse::daemon
