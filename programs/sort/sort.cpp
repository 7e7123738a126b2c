#include "programs/sort/sort.h"

#include "access/vsam/open/vsam.h"
#include "base/text.h"
#include "jcl/cards/operands.h"
#include "jcl/step/system_units.h"
#include "programs/sort/engine/sorter.h"
#include "programs/sort/input.h"
#include "programs/sort/output.h"

namespace vse::sort {
namespace {

using jcl::invalid;

constexpr unsigned failure_code = 16;

// One stream after another, each opened when its turn comes.
class ChainedItems final : public ItemStream {
 public:
  using Opener = std::function<Result<std::unique_ptr<ItemStream>>(std::uint32_t)>;
  ChainedItems(std::uint32_t count, Opener open) : count_(count), open_(std::move(open)) {}

  Result<Bytes> next() override {
    while (current_ || opened_ < count_) {
      if (!current_) current_ = TRY(open_(opened_++));
      auto item = current_->next();
      if (!item || !item->empty()) return item;
      current_.reset();
    }
    return Bytes{};
  }

 private:
  std::uint32_t count_;
  Opener open_;
  std::uint32_t opened_ = 0;
  std::unique_ptr<ItemStream> current_;
};

class SortStep {
 public:
  explicit SortStep(jcl::Step& step) : step_(step), files_(jcl::file_environment(step)) {}

  Result<jcl::StepOutcome> run() {
    const Result<> outcome = work();
    if (!outcome && outcome.error().fault == Fault::cancelled) return outcome.error();
    if (!outcome) {
      lines_.push_back("SORT FAILED: " + outcome.error().detail);
      if (!plan_.routes_to_console) step_.task.console.tell(printable(lines_.back()));
    }
    step_.syslst.set_heading(jcl::page_heading("SORT/MERGE", step_.task.clock));
    if (plan_.target == Plan::Target::printer) step_.syslst.new_page();
    // Messages are always printed after a failure.
    const bool is_quiet = outcome && plan_.printing != Plan::Printing::all;
    for (const std::string& line : is_quiet ? std::vector<std::string>{} : lines_) {
      if (plan_.routes_to_console) step_.task.console.tell(printable(line));
      if (!plan_.routes_to_console) TRY(step_.syslst.print(printable(line)));
    }
    return jcl::StepOutcome{outcome ? 0 : failure_code};
  }

 private:
  Result<> work() {
    const auto next_card = [&]() -> Result<std::optional<std::string>> {
      auto card = TRY(step_.sysipt.read());
      if (card) lines_.emplace_back(trim_right(*card));
      return card;
    };
    plan_ = TRY(read_plan(next_card, step_.task.code_page));
    TRY(check_files());
    first_input_ = TRY(open_input(0));
    TRY(complete_record_statement(first_input_->format()));
    TRY(fit_to_records(plan_));
    const ItemForm form(plan_);
    const auto open = [&](std::uint32_t index) -> Result<std::unique_ptr<ItemStream>> {
      auto file = index == 0 ? std::move(first_input_) : TRY(open_input(index));
      return std::make_unique<InputItems>(
          plan_, form, step_.task.code_page, counts_,
          plan_.input.is_sysipt ? "SYSIPT" : plan_.input_file(index).filename, std::move(file));
    };
    if (plan_.work == Plan::Work::merge) {
      ItemStreams inputs;
      for (std::uint32_t index = 0; index < plan_.input_count; ++index)
        inputs.push_back(TRY(open(index)));
      return write_output(form, *merged(std::move(inputs), form.key()));
    }
    ChainedItems inputs(plan_.input_count, open);
    return plan_.work == Plan::Work::copy ? write_output(form, inputs) : sort(form, inputs);
  }

  Result<> sort(const ItemForm& form, ItemStream& inputs) {
    WorkSpace space(step_.task, step_.vsam.catalogs(), {plan_.work_files(), plan_.erases_work});
    {
      Sorter sorter(step_.task, space, form.key(), plan_.memory_bytes);
      for (Bytes item; !(item = TRY(inputs.next())).empty();) TRY(sorter.add(item));
      TRY(write_output(form, *TRY(sorter.sorted())));
      if (sorter.runs_written() > 0)
        lines_.push_back(fmt::format("WORK SPACE: {} RUNS ON {} TRACKS", sorter.runs_written(),
                                     space.tracks_taken()));
    }
    return space.release();
  }

  Result<> check_vsam(const std::string& filename, const FileOptions& options) {
    const auto label = step_.task.labels.find(filename);
    const auto* disk = label ? std::get_if<access::DiskLabel>(&*label) : nullptr;
    if (options.is_vsam && label && (disk == nullptr || disk->code != access::DiskFileCode::vsam))
      return invalid("{} is to be a VSAM file, and its label does not say VSAM", filename);
    const auto cluster =
        options.organisation ? TRY(access::defined_cluster(files_, filename)) : std::nullopt;
    if (!cluster || cluster->organisation == options.organisation ||
        (cluster->is_numbered() && options.organisation == vsam::Organisation::rrds)) {
      return {};
    }
    return invalid("OUTFIL says {}, and {} is defined as {}", to_string(*options.organisation),
                   cluster->name(), to_string(cluster->organisation));
  }

  Result<> check_files() {
    for (std::uint32_t index = 0; index < plan_.input_count; ++index) {
      const std::string filename = plan_.input_file(index).filename;
      TRY(check_vsam(filename, plan_.input));
      if (plan_.work != Plan::Work::sort && plan_.target == Plan::Target::file &&
          !plan_.input.is_sysipt)
        TRY(access::check_distinct(step_.task, filename, plan_.output_filename()));
    }
    return check_vsam(plan_.output_filename(), plan_.output);
  }

  access::OpenedStream open_input(std::uint32_t index) {
    return access::open_file(files_, plan_.input.is_sysipt
                                         ? access::system_unit_request(access::sysipt)
                                         : plan_.input_file(index));
  }

  access::FileRequest output_request() const {
    if (plan_.target == Plan::Target::file) return plan_.output_file();
    return access::system_unit_request(plan_.target == Plan::Target::printer ? access::syslst
                                                                             : access::syspch);
  }

  // What the RECORD statement omits is taken from the first input's label.
  Result<> complete_record_statement(const access::RecordFormat& format) {
    const bool file_is_variable = has_descriptors(*format.form);
    const bool is_known = format.form != access::RecordForm::undefined && format.record_bytes != 0;
    if (!is_known && (!plan_.is_variable || plan_.input_bytes == 0))
      return invalid("the input's label has no record format; give RECORD TYPE= and LENGTH=");
    plan_.is_variable = plan_.is_variable.value_or(file_is_variable);
    if (plan_.input_bytes != 0) return {};
    plan_.input_bytes = format.record_bytes - (file_is_variable ? access::descriptor_bytes : 0) +
                        (*plan_.is_variable ? access::descriptor_bytes : 0);
    return {};
  }

  Result<> write_output(const ItemForm& form, ItemStream& items) {
    const auto file = TRY(access::open_file(files_, output_request()));
    const OutputCounts out = TRY(write_items(plan_, form, step_.task.code_page, items, *file));
    lines_.emplace_back();
    lines_.push_back(fmt::format("RECORDS IN: {}, LEFT OUT: {}, SUMMED: {}, OUT: {}", counts_.read,
                                 counts_.read - counts_.accepted, out.summed, out.written));
    if (out.overflows > 0)
      lines_.push_back(
          fmt::format("{} RECORD(S) NOT SUMMED, BECAUSE A SUM WOULD OVERFLOW", out.overflows));
    return {};
  }

  jcl::Step& step_;
  access::FileEnvironment files_;
  Plan plan_;
  std::unique_ptr<access::RecordStream> first_input_;
  InputCounts counts_;
  // Messages are held until OPTION has said where they go.
  std::vector<std::string> lines_;
};

}  // namespace

Result<jcl::StepOutcome> run_sort(jcl::Step& step) { return SortStep(step).run(); }

}  // namespace vse::sort
