#include "daemon/system/images/tape_survey.h"

namespace vse::daemon {

Result<TapeSurvey> survey_tape(devices::Reel& reel, const CodePage& code_page,
                               const std::function<void(std::uint64_t)>& progress) {
  access::TapeSurveyor surveyor(code_page);
  for (reel.rewind();;) {
    if (progress) progress(reel.offset());
    const auto item = reel.read_forward();
    if (!item && item.error().fault != Fault::damaged) return item.error();
    if (!item) return surveyor.finish(item.error());
    switch (item->kind) {
      case devices::TapeItem::Kind::block: surveyor.add_block(item->block); break;
      case devices::TapeItem::Kind::tape_mark: surveyor.add_tape_mark(); break;
      case devices::TapeItem::Kind::nothing: return surveyor.finish(std::nullopt);
    }
  }
}

}  // namespace vse::daemon
