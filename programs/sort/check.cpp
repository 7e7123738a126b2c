// What a SORT step needs, for `vse check`.
#include "programs/sort/plan/plan.h"
#include "programs/sort/sort.h"

namespace vse::sort {
namespace {

using Use = jcl::Needs::Use;

void note_file(jcl::Needs& needs, const access::FileRequest& file, Use use) {
  const bool writes = use == Use::output;
  if (writes && file.as_cluster == access::ClusterChoice::unless_sam_esds)
    use = Use::cluster_output;
  if (needs.labelled_file(file.filename, use)) return;
  if (file.tape.labels != access::TapeLabels::none) return needs.required_file(file.filename, use);
  needs.unlabelled_tape(file.unit, writes);
}

}  // namespace

void check_sort(jcl::DryStep& step) {
  bool has_ended = false;
  auto plan = read_plan(
      [&] {
        auto card = step.read();
        has_ended = !card || !*card;
        return card;
      },
      step.code_page);
  if (!plan) {
    return step.fault(has_ended ? jcl::DryStep::exec_card : step.cards_read() - 1, 0,
                      plan.error().detail);
  }
  if (plan->input.is_sysipt && !has_ended) step.skip_cards();
  if (!plan->is_variable) plan->is_variable = false;
  for (std::uint32_t index = 0; index < plan->input_count && !plan->input.is_sysipt; ++index)
    note_file(step.needs, plan->input_file(index), Use::input);
  if (plan->target == Plan::Target::file) note_file(step.needs, plan->output_file(), Use::output);
}

}  // namespace vse::sort
