#include "access/vsam/requests/rpl.h"

#include "access/piocs/excp.h"
#include "access/vsam/open/sphere.h"
#include "access/vsam/views/upgrade_set.h"
#include "base/memory_reserve.h"

namespace vse::vsam {

Rpl::Rpl(Acb& acb) : acb_(acb) {
  const Cluster& cluster = acb.cluster();
  if (cluster.is_unformatted()) {
    options.access = Access::control_interval;
  } else if (cluster.organisation == Organisation::esds && !acb.is_path()) {
    options.access = Access::addressed;
  }
  position_access_ = options.access;
}

Rpl::~Rpl() {
  const MemoryShield shield;
  end_request();
}

template <class Request>
Feedback Rpl::run(bool changes, const Request& request) {
  cause_.reset();
  if (!acb_.sphere_) return feedback_ = Feedback::not_opened_for_this;
  Sphere& sphere = *acb_.sphere_;
  const std::lock_guard latch(sphere.context().latch);
  acb_.begin_request();
  if (ahead_since_) leave_lookahead();
  if (acb_.task_.cancelled && acb_.task_.cancel_shields == 0)
    return conclude(access::task_cancelled(), changes, false);
  if (feedback_ = check_options(changes); feedback_ != Feedback::ok) return feedback_;
  // A request that has begun is finished, so that a cancel never leaves half a split.
  const access::CancelShield shield(acb_.task_);
  if (const auto prepared = sphere.guard([&] { return sphere.prepare(changes); }); !prepared)
    return conclude(prepared.error(), changes, false);
  if (changes) sphere.context().note_change();
  version_before_ = changes ? sphere.version() : 0;
  if (acb_.exit_ != nullptr) {
    if (const auto entered = sphere.guard([&] { return enter_exit(changes); }); !entered)
      return conclude(entered.error(), changes, false);
  }
  Result<Feedback> outcome = sphere.guard([&]() -> Result<Feedback> { return request(); });
  if (acb_.exit_ != nullptr) outcome = sphere.guard([&] { return leave_exit(std::move(outcome)); });
  if (!outcome)
    return conclude(outcome.error(), changes, changes && sphere.version() != version_before_);
  return feedback_ = *outcome;
}

Feedback Rpl::conclude(const Error& error, bool changes, bool changed_something) {
  cause_ = error;
  if (const auto refusal = refusal_in(error)) return feedback_ = *refusal;
  if (changed_something) acb_.sphere_->fail_permanently(error);
  return feedback_ = changes ? Feedback::write_error : Feedback::read_error;
}

Feedback Rpl::check_options(bool changes) {
  const Cluster& cluster = acb_.cluster();
  const bool keyed = options.access == Access::keyed;
  if ((changes || options.intent == Intent::update) && !acb_.options_.output)
    return Feedback::not_opened_for_this;
  if (acb_.is_path() && !keyed) return Feedback::addressed_request_on_path;
  if (keyed && !acb_.is_path() && !cluster.has_index() && !cluster.is_numbered())
    return Feedback::keyed_request_on_esds;
  if (options.access == Access::addressed && cluster.is_numbered())
    return Feedback::addressed_request_on_rrds;
  const bool backward = options.direction == Direction::backward;
  const bool skips = options.processing == Processing::skip_sequential;
  if ((options.access == Access::addressed && cluster.is_unformatted()) ||
      (skips && (backward || !keyed)) || (options.last_record && !backward) ||
      (options.generic && cluster.is_numbered())) {
    return Feedback::conflicting_options;
  }
  if (!has_string_ && acb_.strings_in_use_ >= acb_.options_.strings)
    return Feedback::no_free_string;
  if (options.access != std::exchange(position_access_, options.access)) {
    let_go();
    if (position_ != Position::start) keep_position(Position::none);
  }
  return Feedback::ok;
}

void Rpl::keep_position(Position position) {
  position_ = position;
  position_direction_ = options.direction;
  const bool needs_string = position != Position::none;
  if (needs_string != std::exchange(has_string_, needs_string))
    needs_string ? ++acb_.strings_in_use_ : --acb_.strings_in_use_;
}

void Rpl::let_go() {
  if (!std::exchange(holding_, false)) return;
  acb_.sphere_->control().release(this);
  if (acb_.exit_ != nullptr) acb_.exit_->release(this);
}

RecordStore& Rpl::store() const {
  OpenCluster& target = *acb_.target_;
  if (options.access == Access::control_interval) return target.whole_cis();
  return acb_.options_.sam_blocks ? target.entries() : target.records();
}

RecordView& Rpl::view() const {
  if (acb_.path_ != nullptr) return *acb_.path_;
  if (options.access == Access::addressed && acb_.cluster().has_index())
    return *acb_.target_->by_address();
  return store();
}

ExclusiveControl::Holder Rpl::holder() const {
  return {this, &acb_, &acb_.task_, &acb_.target_->cluster()};
}

Result<bool> Rpl::await_control(Bytes record_key) {
  Sphere& sphere = *acb_.sphere_;
  auto waited =
      sphere.control().await(holder(), store(), record_key, acb_.cluster().share_region == 4);
  if (waited && !*waited) return false;
  TRY(resume());
  return waited;
}

// Called after a wait, during which other tasks may have changed the cluster.
Result<> Rpl::resume() {
  Sphere& sphere = *acb_.sphere_;
  sphere.context().note_change();
  version_before_ = sphere.version();
  TRY(sphere.prepare(false));
  return acb_.exit_ != nullptr ? enter_exit(false) : Result<>{};
}

Feedback Rpl::get() {
  if (ahead_since_ && take_from_lookahead()) return feedback_ = Feedback::ok;
  return run(false, [&] { return retrieve(); });
}

Feedback Rpl::point() {
  return run(false, [&]() -> Result<Feedback> {
    if (acb_.loading_) return Feedback::not_allowed_in_load;
    let_go();
    const Feedback found = TRY(search());
    keep_position(found == Feedback::ok ? Position::at : Position::none);
    if (found == Feedback::ok) rba_ = cursor_.rba;
    return found == Feedback::not_found && options.greater_or_equal && !options.last_record
               ? Feedback::end_of_data
               : found;
  });
}

Feedback Rpl::put(Bytes record) {
  return run(true, [&] { return options.intent == Intent::update ? update(record) : add(record); });
}

Feedback Rpl::erase() {
  return run(true, [&] { return remove(); });
}

Feedback Rpl::end_request() {
  ahead_since_.reset();
  keep_position(Position::none);
  if (holding_ && acb_.sphere_) {
    const std::lock_guard latch(acb_.sphere_->context().latch);
    let_go();
  }
  return feedback_ = Feedback::ok;
}

Error Rpl::error_under(std::string_view name) const {
  if (cause_ && cause_->fault == Fault::cancelled) return *cause_;
  const bool has_detail = cause_ && !cause_->detail.empty();
  return {cause_ ? cause_->fault : Fault::bad_request,
          fmt::format("{}: VSAM return code {}, feedback {} (X'{:02X}'): {}{}{}", name,
                      return_code(feedback_), reason_code(feedback_), reason_code(feedback_),
                      explain(feedback_), has_detail ? "; " : "", has_detail ? cause_->detail : ""),
          feedback_};
}

}  // namespace vse::vsam
