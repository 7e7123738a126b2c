#include "daemon/cli/images/extract_command.h"

#include <algorithm>

#include "access/liocs/common/record_format.h"
#include "base/text.h"
#include "daemon/cli/client/answers.h"
#include "daemon/cli/images/image_files.h"
#include "daemon/cli/options/streams.h"
#include "daemon/system/images/tape_extraction.h"

namespace vse::daemon {
namespace {

namespace json = boost::json;

class ExtractRequest {
 public:
  ExtractRequest(Invocation& invocation, devices::Reel& reel, const CodePage& code_page)
      : invocation_(invocation), reel_(reel), code_page_(code_page), extraction_(reel, code_page) {}

  Result<ExitStatus> run() {
    const bool wants_decks = invocation_.has("decks") || invocation_.has("deck");
    TRY(check_options(wants_decks));
    survey_ = TRY(survey_with_progress(reel_, code_page_, invocation_.terminal));
    files_ = survey_.files;
    if (invocation_.operands.size() > 1) files_.assign(1, TRY(find_file(invocation_.operands[1])));
    if (!wants_decks && files_.size() != 1) {
      return fail(Fault::bad_request, "{} has {} files; `vse tape map` shows their numbers",
                  reel_.name(), files_.size());
    }
    if (invocation_.has("decks")) {
      TRY(list_decks());
    } else {
      TRY(to_output([&](const ByteSink& sink) {
        return wants_decks ? give_deck(sink) : give_records(files_.front(), sink);
      }));
    }
    return report_faults();
  }

 private:
  Result<> check_options(bool wants_decks) const {
    for (const char* option : {"as", "recfm", "lrecl"}) {
      if (wants_decks && invocation_.has(option)) {
        return fail(Fault::bad_request, "decks come out as text, so --{} does not apply", option);
      }
    }
    if (invocation_.has("decks") ? invocation_.has("deck") : invocation_.has("json")) {
      return Error{Fault::bad_request, "--json goes with --decks, and --deck goes without it"};
    }
    return {};
  }

  Result<TapeFileSurvey> find_file(const std::string& wanted) const {
    std::vector<TapeFileSurvey> named;
    for (const TapeFileSurvey& file : survey_.files) {
      if (wanted == std::to_string(file.number)) return file;
      if (file.header && upper(file.header->file_id) == upper(wanted)) named.push_back(file);
    }
    if (named.size() == 1) return named.front();
    if (named.empty() && survey_.damage) return *survey_.damage;
    return fail(Fault::bad_request, "{} has {} file {}; `vse tape map` shows the files' numbers",
                reel_.name(), named.empty() ? "no" : "more than one", wanted);
  }

  Result<> to_output(const std::function<Result<>(const ByteSink&)>& produce) {
    const std::string path = invocation_.value("output").value_or("-");
    return path == "-" ? produce(standard_output(invocation_.terminal)) : to_file(path, produce);
  }

  Result<> to_file(const std::string& path,
                   const std::function<Result<>(const ByteSink&)>& produce) {
    return make_new_file(invocation_, path, [&](const std::string& draft) -> Result<> {
      const auto file = TRY(host_files().open(draft, OpenMode::create));
      std::uint64_t end = 0;
      TRY(produce([&](std::string_view text) {
        return file->write(std::exchange(end, end + text.size()), bytes_of(text));
      }));
      return file->sync();
    });
  }

  Result<access::RecordFormat> format_of(const TapeFileSurvey& file) const {
    const auto length = invocation_.number_or("lrecl", 0);
    access::RecordFormat given{.record_bytes = narrow<std::uint32_t>(length)};
    if (const auto letters = invocation_.value("recfm")) {
      given.form = access::form_from_letters(upper(*letters));
      if (!given.form) {
        return fail(Fault::bad_request, "--recfm takes F, FB, V, VB, VS, VBS or U, not '{}'",
                    *letters);
      }
    } else if (given.record_bytes != 0) {
      given.form = access::RecordForm::fixed_blocked;
    }
    const access::TapeFileLabel label = file.header.value_or(access::TapeFileLabel{});
    if (!given.form && label.record_format.empty() && invocation_.value("as") == "text" &&
        file.card_bytes != 0 && file.longest_block > file.card_bytes) {
      invocation_.terminal.note(
          fmt::format("no label gives the record size, so {} is assumed; --lrecl gives another\n",
                      file.card_bytes));
      given = {access::RecordForm::fixed_blocked, file.card_bytes};
    }
    return access::input_format(
        std::to_string(file.number), given,
        {access::form_from_letters(label.record_format), label.record_bytes, label.block_bytes});
  }

  Result<> append_record(std::string& text, Bytes record, std::string_view form) const {
    if (form == "text") {
      text.append(trim_right(code_page_.decode_printable(record))).push_back('\n');
      return {};
    }
    if (form == "rdw") {
      if (record.size() + access::descriptor_bytes > UINT16_MAX) {
        return fail(Fault::unsupported,
                    "a record of {} bytes is too long for an RDW; --as fixed "
                    "gives its bytes",
                    record.size());
      }
      std::array<std::uint8_t, access::descriptor_bytes> word{};
      put_be16(word, 0, record.size() + word.size());
      text += chars_of(word);
    }
    text += chars_of(record);
    return {};
  }

  Result<> give_records(const TapeFileSurvey& file, const ByteSink& sink) {
    constexpr std::size_t gathered_bytes_max = 1 << 20;
    const access::RecordFormat format = TRY(format_of(file));
    const std::string form =
        invocation_.value("as").value_or(access::has_descriptors(*format.form) ? "rdw" : "fixed");
    Progress progress(invocation_.terminal, "blocks");
    std::string text;
    auto read = extraction_.read_records(file, format, [&](Bytes record) -> Result<> {
      TRY(append_record(text, record, form));
      if (text.size() < gathered_bytes_max) return {};
      progress.report(reel_.position() - file.position, file.blocks);
      return sink(std::exchange(text, {}));
    });
    TRY(sink(text));
    return read;
  }

  std::string content_of(const jcl::ReadJob& job) const {
    const DeckFile file = deck_file_of(job.cards, code_page_);
    if (!file.is_text) {
      invocation_.terminal.note(printable(job.queue.name) +
                                " has binary cards, so it stays in EBCDIC, 80 bytes a card\n");
    }
    return file.bytes;
  }

  // Decks are numbered from 1 across the chosen files.
  using DeckVisitor =
      std::function<Result<>(std::size_t, const TapeFileSurvey&, const TapeExtraction::Deck&)>;
  Result<> visit_decks(const DeckVisitor& visit) {
    std::size_t number = 0;
    for (const TapeFileSurvey& file : files_) {
      TRY(extraction_.read_decks(
          file, [&](const TapeExtraction::Deck& deck) { return visit(++number, file, deck); }));
    }
    return {};
  }

  Result<> give_deck(const ByteSink& sink) {
    const std::string wanted = upper(*invocation_.value("deck"));
    std::vector<jcl::ReadJob> found;
    TRY(visit_decks([&](std::size_t number, const auto& /*file*/, const auto& deck) {
      if (wanted == std::to_string(number) || upper(deck.job.queue.name) == wanted) {
        found.push_back(deck.job);
      }
      return Result<>{};
    }));
    if (found.size() == 1) return sink(content_of(found.front()));
    return fail(Fault::bad_request, "{} has {} deck {}; --decks shows the decks' numbers",
                reel_.name(), found.empty() ? "no" : "more than one", wanted);
  }

  // The job's name comes from the tape, so it must not be trusted as a path.
  Result<> save_deck(const std::string& folder, std::size_t number, const jcl::ReadJob& job) {
    std::string name = job.queue.name;
    std::ranges::replace_if(
        name, [](unsigned char letter) { return std::isalnum(letter) == 0; }, '_');
    TRY(host_files().make_folder(folder));
    return to_file(fmt::format("{}/{:04}-{}.jcl", folder, number, name),
                   [&](const ByteSink& sink) { return sink(content_of(job)); });
  }

  Result<> list_decks() {
    constexpr std::string_view row = "{:>4}  {:<8}  {:>4}  {:>10}  {:>6}\n";
    std::string text = fmt::format(row, "DECK", "NAME", "FILE", "FIRST CARD", "CARDS");
    json::array decks;
    TRY(visit_decks([&](std::size_t number, const auto& file, const auto& deck) {
      const jcl::ReadJob& job = deck.job;
      text += fmt::format(row, number, printable(job.queue.name), file.number, deck.first_card,
                          job.cards.size());
      decks.push_back({{"number", number},
                       {"name", job.queue.name},
                       {"file", file.number},
                       {"first_card", deck.first_card},
                       {"cards", job.cards.size()}});
      const auto folder = invocation_.value("output");
      return folder ? save_deck(*folder, number, job) : Result<>{};
    }));
    if (invocation_.has("json")) return print_json(invocation_.terminal, decks);
    return invocation_.terminal.print(decks.empty() ? "no decks were found\n" : text);
  }

  ExitStatus report_faults() {
    std::string faults;
    for (const TapeFileSurvey& file : files_) {
      if (!file.fault.empty()) faults += fmt::format("file {}: {}\n", file.number, file.fault);
      // Only the first file is tested: a later one can be complete and still carry its volume's
      // sequence number in the set.
      if (file.number == 1 && file.header && file.header->volume_sequence > 1)
        faults += "file 1 begins on another tape\n";
      if (file.continues) faults += fmt::format("file {} goes on on another tape\n", file.number);
    }
    // Damage further along the tape is not reported if the requested files are complete.
    if (survey_.damage && (!faults.empty() || invocation_.operands.size() == 1)) {
      faults += printable(survey_.damage->detail) + '\n';
    }
    invocation_.terminal.note(faults);
    return faults.empty() ? ExitStatus::good : ExitStatus::found_fault;
  }

  Invocation& invocation_;
  devices::Reel& reel_;
  const CodePage& code_page_;
  TapeExtraction extraction_;
  TapeSurvey survey_;
  std::vector<TapeFileSurvey> files_;
};

Result<ExitStatus> extract_from_tape(Invocation& invocation) {
  const auto reel =
      TRY(devices::Reel::open(host_files(), invocation.operands[0], devices::TapeMode::read));
  return ExtractRequest(invocation, *reel, *TRY(chosen_code_page(invocation))).run();
}

}  // namespace

Command tape_extract_command() {
  return {"tape extract",
          "TAPE [FILE]",
          "Take a file, or the decks that are archived as cards, off a tape.\n"
          "FILE is a file-id or a number from `vse tape map`.",
          {choice_option("as", "FORM", "by default rdw for V, else fixed: the bytes as they are",
                         {"text", "fixed", "rdw"}),
           {"recfm", "LETTERS", "F, FB, V, VB, VS, VBS or U, where no HDR2 label says it"},
           number_option("lrecl", "N", "the size of fixed records, where no HDR2 label says it",
                         {0, UINT16_MAX}),
           {"decks", "", "list the decks; with --output, write each into that folder"},
           {"deck", "NAME", "give one deck, by its name or number"},
           {"output", "PATH", "write there instead of to standard output"},
           json_option,
           image_code_page_option,
           force_option},
          {"vse tape extract bank.aws DAILY.TRANS --output trans.bin",
           "vse tape extract bank.aws 2 --as text --lrecl 50",
           "vse tape extract jobs.het --decks --output decks",
           "vse tape extract jobs.het --deck PAYROLL | vse run -"},
          extract_from_tape};
}

}  // namespace vse::daemon
