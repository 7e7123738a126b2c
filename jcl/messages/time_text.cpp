#include "jcl/messages/time_text.h"

namespace vse::jcl {

std::string date_text(Moment moment, DateOrder order) {
  const CivilTime time = moment.civil();
  const bool month_first = order == DateOrder::month_first;
  return fmt::format("{:02}/{:02}/{:04}", month_first ? time.month : time.day,
                     month_first ? time.day : time.month, time.year);
}

std::string clock_text(Moment moment, char separator) {
  const CivilTime time = moment.civil();
  return fmt::format("{1:02}{0}{2:02}{0}{3:02}", separator, time.hour, time.minute, time.second);
}

std::string iso_text(Moment moment) {
  const CivilTime time = moment.civil();
  return fmt::format("{:04}-{:02}-{:02}T{}", time.year, time.month, time.day,
                     clock_text(moment, ':'));
}

std::string day_text(OrdinalDate date) { return fmt::format("{:04}.{:03}", date.year, date.day); }

}  // namespace vse::jcl
