#pragma once

#include "access/vsam/requests/rpl.h"

namespace vse::jcl {

// Makes `rpl` direct, with the number of a numbered cluster's last record, or zero. Each PUT then
// adds one to it first.
inline void go_to_last_number(const vsam::Acb& acb, vsam::Rpl& rpl) {
  const vsam::RequestOptions usual = rpl.options;
  rpl.options = {.processing = vsam::Processing::direct,
                 .direction = vsam::Direction::backward,
                 .last_record = true};
  rpl.number = !acb.is_loading() && succeeded(rpl.get()) ? rpl.record_number() : 0;
  rpl.options = usual;
  rpl.options.processing = vsam::Processing::direct;
}

}  // namespace vse::jcl
