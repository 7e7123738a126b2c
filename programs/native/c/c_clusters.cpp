#include "programs/native/c/c_clusters.h"

#include "base/text.h"
#include "jcl/cards/operands.h"
#include "programs/native/interface/vse.h"

namespace vse::native {
namespace {

// Nothing if they conflict.
std::optional<vsam::RequestOptions> request_options(std::uint32_t bits, const vsam::Acb& acb) {
  const auto has = [&](std::uint32_t all) { return (bits & all) == all; };
  if (bits >= 2 * VSE_CNV || has(VSE_DIR | VSE_SKP) || has(VSE_NSP | VSE_UPD) ||
      has(VSE_ADR | VSE_CNV))
    return std::nullopt;
  const bool is_esds = acb.cluster().organisation == vsam::Organisation::esds && !acb.is_path();
  return vsam::RequestOptions{
      .access = has(VSE_CNV) || acb.cluster().is_unformatted() ? vsam::Access::control_interval
                : has(VSE_ADR) || is_esds                      ? vsam::Access::addressed
                                                               : vsam::Access::keyed,
      .processing = has(VSE_DIR)   ? vsam::Processing::direct
                    : has(VSE_SKP) ? vsam::Processing::skip_sequential
                                   : vsam::Processing::sequential,
      .direction = has(VSE_BWD) ? vsam::Direction::backward : vsam::Direction::forward,
      .intent = has(VSE_UPD)   ? vsam::Intent::update
                : has(VSE_NSP) ? vsam::Intent::note_position
                               : vsam::Intent::no_update,
      .greater_or_equal = has(VSE_KGE),
      .generic = has(VSE_GEN),
      .last_record = has(VSE_LRD)};
}

Result<> refuse_request(ByteVector& answer, std::uint32_t rpl, vsam::Feedback feedback) {
  append(answer,
         raw_bytes(CRplAnswer{.rpl = rpl, .feedback = static_cast<std::uint32_t>(feedback)}));
  append(answer, bytes_of(vsam::explain(feedback)));
  return {};
}

}  // namespace

Result<> CClusters::Cluster::close(access::StepEnd end) {
  rpls.all().clear();
  return acb->close(end);
}

Result<COpened> CClusters::open(const CFileOpening& opening) {
  TRY(clusters_.check_room());
  if (opening.options >= 2 * VSE_DSN)
    return jcl::invalid("the ACB has an option that this system does not know");
  const auto has = [&](std::uint64_t option) { return (opening.options & option) != 0; };
  auto acb = vsam::Acb::open(step_.vsam, step_.task, upper(opening.filename),
                             {.output = has(VSE_OUT),
                              .reset = has(VSE_RST),
                              .sequential_inserts = has(VSE_SIS),
                              .name_sharing = has(VSE_DSN),
                              .strings = std::max(opening.strings, 1U),
                              .password = opening.password});
  if (!acb && acb.error().fault == Fault::cancelled) return acb.error();
  if (!acb)
    return COpened{.code = vsam::open_error_byte(acb.error()), .message = acb.error().detail};
  const vsam::Acb& opened = **acb;
  return COpened{clusters_.add({std::move(*acb)}),
                 static_cast<std::uint32_t>(opened.warning()),
                 opened.key_offset(),
                 opened.key_bytes(),
                 static_cast<std::uint32_t>(opened.record_lengths().longest),
                 opened.warning_text()};
}

Result<> CClusters::request(Bytes data, ByteVector& answer) {
  auto wanted = take_raw<CRplRequest>(data);
  if (wanted.key_bytes > data.size() || wanted.request > VSE_ENDREQ) return garbled_request();
  if (wanted.acb == 0) return refuse_request(answer, 0, vsam::Feedback::not_opened_for_this);
  Cluster& cluster = *TRY(clusters_.find(wanted.acb));
  auto& rpls = cluster.rpls;
  const auto options = request_options(wanted.options, *cluster.acb);
  if (!options) return refuse_request(answer, wanted.rpl, vsam::Feedback::conflicting_options);
  // An RPL may outlive a CLOSE, and one that keeps no position needs no memory here.
  const bool is_new = !rpls.all().contains(wanted.rpl);
  if (is_new) {
    TRY(rpls.check_room());
    wanted.rpl = rpls.add(std::make_unique<vsam::Rpl>(*cluster.acb), ++last_rpl_);
  }
  vsam::Rpl& rpl = *rpls.all()[wanted.rpl];
  rpl.options = *options;
  rpl.key = data.first(wanted.key_bytes);
  rpl.number = wanted.number;
  area_.resize(std::clamp<std::size_t>(wanted.area_bytes, 1, message_bytes_max));
  rpl.area = area_;
  vsam::Feedback feedback = wanted.request == VSE_GET     ? rpl.get()
                            : wanted.request == VSE_PUT   ? rpl.put(data.subspan(wanted.key_bytes))
                            : wanted.request == VSE_ERASE ? rpl.erase()
                            : wanted.request == VSE_POINT ? rpl.point()
                                                          : rpl.end_request();
  const bool has_record = wanted.request == VSE_GET &&
                          (succeeded(feedback) || feedback == vsam::Feedback::area_too_small);
  const Bytes record = has_record ? rpl.record() : Bytes{};
  if (record.size() > wanted.area_bytes) feedback = vsam::Feedback::area_too_small;
  const bool is_done =
      wanted.request == VSE_ENDREQ ||
      (is_new && wanted.request != VSE_POINT && options->processing == vsam::Processing::direct &&
       options->intent == vsam::Intent::no_update);
  const bool has_number = succeeded(feedback) && wanted.request != VSE_ENDREQ;
  append(answer,
         raw_bytes(CRplAnswer{!has_number                            ? wanted.number
                              : cluster.acb->cluster().is_numbered() ? rpl.record_number()
                                                                     : rpl.rba(),
                              is_done ? 0 : wanted.rpl, static_cast<std::uint32_t>(feedback),
                              static_cast<std::uint32_t>(record.size())}));
  append(answer, succeeded(feedback) ? record : bytes_of(rpl.error().detail));
  if (is_done) rpls.all().erase(wanted.rpl);
  return {};
}

Result<> CClusters::serve(Op op, Bytes data, ByteVector& answer) {
  if (op == Op::c_request) return request(data, answer);
  if (op == Op::c_open_acb) {
    answer = encoded(TRY(open(TRY(request_in<CFileOpening>(data)))));
    return {};
  }
  const std::uint32_t handle = take_raw<CFileRequest>(data).handle;
  const auto closed = TRY(clusters_.find(handle))->close(access::StepEnd::normal);
  clusters_.all().erase(handle);
  if (closed) return {};
  step_.task.console.tell(closed.error().detail);
  append(answer, bytes_of(closed.error().detail));
  return {};
}

Result<> CClusters::close_all(access::StepEnd end) {
  Result<> outcome;
  for (auto& [handle, cluster] : std::exchange(clusters_.all(), {})) {
    if (auto closed = cluster.close(end); !closed) outcome = std::move(closed);
  }
  return outcome;
}

}  // namespace vse::native
