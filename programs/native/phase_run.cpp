#include "programs/native/phase_run.h"

#include <chrono>

#include "access/unit_record/console_file.h"
#include "base/file.h"
#include "base/text.h"
#include "jcl/cards/card.h"
#include "jcl/cards/operands.h"
#include "jcl/messages/messages.h"
#include "programs/native/c/c_clusters.h"
#include "programs/native/c/c_files.h"
#include "programs/native/cobol/cobol_files.h"
#include "programs/native/cobol/cobol_sorts.h"

namespace vse::native {
namespace {

constexpr std::size_t modules_max = 4096;

class PhaseRun {
 public:
  PhaseRun(jcl::Step& step, const Phase& phase)
      : step_(step), task_(step.task), phase_(phase), started_on_(task_.clock.now().date()) {}

  Result<unsigned> run() {
    has_cobol_ = std::ranges::count(phase_.modules, Language::cobol, &Module::language) != 0;
    const std::string host =
        installed_file(has_cobol_ ? "libexec/vsed/vse-cobol" : "libexec/vsed/vse-c");
    if (!host_files().exists(host)) {
      return fail(Fault::host_io, "{} is missing: {}", host,
                  has_cobol_ ? "build vsed with gnucobol3 installed" : "install vsed again");
    }
    TRY(link_.start(host, step_.program_bytes_max));
    for (;;) {
      auto request = link_.next();
      if (!request) return explained(request.error());
      if (request->op == Op::end) {
        TRY(link_.finish());
        return take_raw<unsigned>(request->data) % (jcl::return_code_max + 1);
      }
      answer_.clear();
      TRY(serve(*request));
      if (request->awaits_answer) TRY(link_.answer(answer_));
      cobol_files_.work_ahead();
    }
  }

  Result<> close_files(access::StepEnd end) {
    const access::CancelShield shield(task_);
    Result<> outcome;
    for (const Result<>& closed : {cobol_sorts_.end_all(), cobol_files_.close_all(end),
                                   c_clusters_.close_all(end), c_files_.close_all(end)}) {
      if (!closed) outcome = closed;
    }
    return outcome;
  }

 private:
  Error explained(Error error) const {
    if (has_cobol_ && modules_.empty() && error.fault == Fault::host_io)
      error.detail += "; COBOL needs GnuCOBOL's library, which comes with the package gnucobol3";
    return error;
  }

  Result<> print_stray_output(std::string_view text) {
    if (text.ends_with('\n')) text.remove_suffix(1);
    if (text.empty()) return {};
    for (const std::string_view line : split(text, '\n')) TRY(step_.syslst.print(printable(line)));
    return {};
  }

  Result<LoadedModules> add_modules(const Phase& phase) {
    LoadedModules loaded{.entry = phase.entry};
    for (const Module& module : phase.modules) {
      if (module.language == Language::cobol && !has_cobol_) return garbled_request();
      if (modules_.size() == modules_max)
        return fail(Fault::bad_request, "it has loaded {} modules", modules_max);
      loaded.modules.push_back(
          {narrow<std::uint32_t>(modules_.size()), module.language, module.entries});
      modules_.push_back(module.image);
      TRY(cobol_files_.add_module(module));
    }
    return loaded;
  }

  Result<> begin() {
    const CharacterSet& characters = cobol_files_.characters();
    LoadedModules modules = TRY(add_modules(phase_));
    answer_ = encoded(Start{phase_.name,
                            task_.code_page.encode_lossy(step_.parm),
                            step_.upsi,
                            {characters.characters.begin(), characters.characters.end()},
                            to_vector(characters.to_ebcdic),
                            std::move(modules)});
    return {};
  }

  Result<> load(const std::string& name) {
    std::optional<Phase> phase;
    if (jcl::name_up_to(name, access::member_name_max, ""))
      phase = TRY(find_phase(task_, step_.vsam, step_.libraries, name));
    answer_ = encoded(phase ? TRY(add_modules(*phase)) : LoadedModules{});
    return {};
  }

  // The clock runs on from the job's date.
  std::int64_t now() const {
    const auto midnight = [](OrdinalDate date) {
      using namespace std::chrono;
      return sys_days(year(date.year) / January / 1) + days(date.day);
    };
    const std::chrono::microseconds shift = midnight(step_.job_date) - midnight(started_on_);
    return task_.clock.now().microseconds + shift.count();
  }

  Result<> punch(Bytes text) {
    do {
      const std::size_t length = std::min(text.size(), jcl::card_columns);
      TRY(step_.syspch.punch(text.first(length)));
      text = text.subspan(length);
    } while (!text.empty());
    return {};
  }

  Result<> serve(ProgramLink::Request& request) {
    Bytes& data = request.data;
    switch (request.op) {
      case Op::cobol_request: return cobol_files_.serve(data, request.awaits_answer, answer_);
      case Op::cobol_open: return cobol_files_.open(TRY(request_in<CobolOpening>(data)), answer_);
      case Op::cobol_sort_codings:
        return cobol_files_.tell_codings(TRY(request_in<CobolOpening>(data)), answer_);
      case Op::cobol_sort: return cobol_sorts_.serve(data, answer_);
      case Op::cobol_unhandled:
        return cobol_files_.unhandled(chars_of(data), link_.abend_message());
      case Op::c_open:
      case Op::c_get:
      case Op::c_put:
      case Op::c_close:
      case Op::c_locate:
      case Op::c_excp: return c_files_.serve(request.op, data, answer_);
      case Op::c_open_acb:
      case Op::c_close_acb:
      case Op::c_request: return c_clusters_.serve(request.op, data, answer_);
      case Op::catch_up: return {};
      case Op::start: return begin();
      case Op::load: return load(TRY(request_in<std::string>(data)));
      case Op::image: {
        const auto number = take_raw<std::uint32_t>(data);
        if (number >= modules_.size()) return garbled_request();
        return link_.give_image(std::exchange(modules_[number], {}));
      }
      case Op::now: append(answer_, raw_bytes(now())); return {};
      case Op::print: return step_.syslst.print(task_.code_page.decode(data));
      case Op::punch: return punch(data);
      case Op::tell: return TRY(access::ConsoleFile::open(task_)).put(data);
      case Op::ask:
        answer_ = TRY(TRY(access::ConsoleFile::open(task_)).get(data, SIZE_MAX));
        return {};
      case Op::read_card:
        if (const auto card = TRY(step_.sysipt.read()))
          answer_ = task_.code_page.encode_lossy(*card);
        return {};
      default: return garbled_request();
    }
  }

  jcl::Step& step_;
  access::Task& task_;
  const Phase& phase_;
  OrdinalDate started_on_;
  bool has_cobol_ = false;
  std::vector<ByteVector> modules_;  // their images, until they are loaded
  cobol::CobolFiles cobol_files_{step_};
  cobol::CobolSorts cobol_sorts_{step_};
  CFiles c_files_{step_};
  CClusters c_clusters_{step_};
  ProgramLink link_{task_.cancelled,
                    [this](std::string_view text) { return print_stray_output(text); }};
  ByteVector answer_;
};

}  // namespace

Result<jcl::StepOutcome> run_phase(jcl::Step& step, const Phase& phase) {
  PhaseRun run(step, phase);
  const auto return_code = run.run();
  const auto closed =
      run.close_files(return_code ? access::StepEnd::normal : access::StepEnd::abnormal);
  if (return_code && closed) return jcl::StepOutcome{*return_code};
  Error error = jcl::numbered(return_code ? closed.error() : return_code.error(),
                              jcl::Message::program_abend);
  if (!return_code && !closed) error.detail += '\n' + closed.error().detail;
  return error;
}

jcl::Runnable runnable(Phase phase) {
  std::string name = phase.name;
  return {std::move(name),
          [phase = std::move(phase)](jcl::Step& step) { return run_phase(step, phase); }};
}

}  // namespace vse::native
