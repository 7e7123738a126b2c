#pragma once

#include <string>

#include "base/clock.h"

namespace vse::jcl {

enum class DateOrder { month_first, day_first };

std::string date_text(Moment moment, DateOrder order = DateOrder::month_first);
std::string clock_text(Moment moment, char separator);
// 2026-12-31T23:59:59
std::string iso_text(Moment moment);

// 2026.365, as listings of labels and catalogs have it.
std::string day_text(OrdinalDate date);

}  // namespace vse::jcl
