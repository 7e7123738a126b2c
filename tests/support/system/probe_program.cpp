#include "tests/support/system/probe_program.h"

#include <stdexcept>
#include <thread>

#include "access/liocs/sequential_file.h"
#include "access/piocs/excp.h"
#include "base/text.h"
#include "jcl/cards/card.h"
#include "jcl/partition/shared_state.h"

namespace vse::test {
namespace {

Result<> probe_says(jcl::Step& step, std::string_view text) {
  return step.syslst.print(fmt::format("{}{}", probe_mark, text));
}

Result<std::unique_ptr<access::RecordFile>> probe_opens(jcl::Step& step, std::string_view& words,
                                                        access::FileUse use) {
  const std::string filename(jcl::take_word(words));
  const access::LogicalUnit unit = access::LogicalUnit::parse(jcl::take_word(words)).value();
  access::RecordFormat format;
  if (use == access::FileUse::output) format = {access::RecordForm::fixed_blocked, 80, 800};
  const auto label = step.task.labels.find(filename);
  if (label && std::holds_alternative<access::TapeLabel>(*label)) {
    return access::open_tape_file(step.task, {filename, use, format, unit});
  }
  return access::open_disk_file(step.task, {filename, use, format, unit});
}

Result<> probe_copies(jcl::Step& step, std::string_view verb, std::string_view& words) {
  const CodePage& code_page = step.task.code_page;
  if (verb == "SHOW") {
    const auto file = TRY(probe_opens(step, words, access::FileUse::input));
    while (const auto record = TRY(file->get()))
      TRY(probe_says(step, code_page.decode_field(*record)));
    return file->close();
  }
  const auto file =
      verb == "WRITE" ? TRY(probe_opens(step, words, access::FileUse::output)) : nullptr;
  while (const auto card = TRY(step.sysipt.read())) {
    const ByteVector bytes = code_page.encode_lossy(*card);
    TRY(file             ? file->put(bytes)
        : verb == "READ" ? probe_says(step, *card)
                         : step.syspch.punch(bytes));
  }
  return file ? file->close() : Result<>{};
}

std::string probe_finds(jcl::Step& step, std::string_view verb, std::string_view& words) {
  if (verb == "UPSI") return fmt::format("{:08b}", step.upsi);
  if (verb == "DATE") return fmt::format("{}/{:03}", step.job_date.year, step.job_date.day);
  if (verb == "SYSPARM") return step.options.sysparm;
  if (verb == "LABEL") {
    const auto label = step.task.labels.find(jcl::take_word(words));
    return label ? std::visit([](const auto& either) { return either.file_id; }, *label) : "none";
  }
  if (verb != "UNIT") return std::string(std::exchange(words, {}));
  const auto found =
      step.task.assignments.find(access::LogicalUnit::parse(jcl::take_word(words)).value());
  if (found.state == access::Assignment::State::assigned) return to_string(found.cuu);
  return found.state == access::Assignment::State::ignored ? "IGN" : "UA";
}

}  // namespace

Result<jcl::StepOutcome> run_probe(jcl::Step& step) {
  jcl::StepOutcome outcome;
  for (std::string_view words = step.parm; !words.empty();) {
    const std::string_view verb = jcl::take_word(words);
    if (verb == "RC") {
      outcome.return_code = narrow<unsigned>(parse_number(jcl::take_word(words)).value());
    } else if (verb == "ABEND") {
      return Error{Fault::bad_request, "PROBE WAS TOLD TO FAIL"};
    } else if (verb == "THROW") {
      throw std::out_of_range("PROBE WAS TOLD TO THROW");
    } else if (verb == "CANCEL") {
      outcome.kind = jcl::StepOutcome::Kind::cancel_job;
    } else if (verb == "LOOP") {
      while (!step.task.cancelled) std::this_thread::yield();
      return access::task_cancelled();
    } else if (verb == "LINES") {
      for (auto left = parse_number(jcl::take_word(words)).value(); left > 0; --left) {
        TRY(probe_says(step, std::to_string(left)));
      }
    } else if (verb == "READ" || verb == "PUNCH" || verb == "WRITE" || verb == "SHOW") {
      TRY(probe_copies(step, verb, words));
    } else {
      TRY(probe_says(step, probe_finds(step, verb, words)));
    }
  }
  return outcome;
}

}  // namespace vse::test
