#include <thread>

#include "access/piocs/excp.h"
#include "access/vsam/open/sphere.h"
#include "access/vsam/requests/rpl.h"

namespace vse::vsam {

Result<> Rpl::enter_exit(bool changes) {
  const bool owns = acb_.exit_->owns_records();
  if (options.access == Access::control_interval && (owns || changes)) {
    return refuse(Feedback::conflicting_options,
                  "control-interval access would go around the cluster's redirection");
  }
  if (options.access == Access::addressed && owns && acb_.cluster().has_index())
    return refuse(Feedback::conflicting_options, "a KSDS whose data is a table has no RBAs");
  return acb_.exit_->before_request(acb_.file().label.filename, changes);
}

Result<Feedback> Rpl::leave_exit(Result<Feedback> outcome) {
  const bool is_good = outcome && succeeded(*outcome);
  if (!holding_) acb_.exit_->release(this);
  const Result<> concluded = acb_.exit_->after_request(is_good);
  // A refusal is reported as such only if the exit could undo its part.
  if (!concluded && (outcome || refusal_in(outcome.error()))) return concluded.error();
  return outcome;
}

Result<> Rpl::show_to_exit() {
  if (options.access == Access::control_interval) return {};
  Result<> shown = acb_.exit_->after_read(this, key_in_store(), cursor_.record);
  if (shown) return {};
  let_go();
  // A browse continues past a row that does not convert to a record.
  if (position_ == Position::at && refusal_in(shown.error()) == Feedback::row_does_not_fit)
    position_ = Position::beyond;
  return shown;
}

Result<bool> Rpl::await_exit(Bytes record_key) {
  if (acb_.exit_ == nullptr) return false;
  const Exit::Hold hold = TRY(acb_.exit_->hold(&acb_, this, record_key));
  if (hold != Exit::Hold::busy) return hold == Exit::Hold::taken;
  if (acb_.task_.cancelled) return access::task_cancelled();
  RequestContext& context = acb_.sphere_->context();
  context.latch.unlock();
  std::this_thread::sleep_for(std::chrono::milliseconds(1));
  context.latch.lock();
  context.begin(acb_.task_);
  TRY(resume());
  return true;
}

}  // namespace vse::vsam
