#include "programs/native/child/cobol_motion.h"

namespace vse::host {

using native::Motion;

void set_motion(CobolRequest& request, int options) {
  constexpr int channel_1 = 2;  // as GnuCOBOL numbers C01
  const int amount = options & COB_WRITE_MASK;
  request.moves_afterwards = (options & COB_WRITE_BEFORE) != 0;
  if (const auto character = std::exchange(hints.positioning, std::nullopt)) {
    request.motion = Motion::control_character;
    request.amount = *character;
  } else if ((options & COB_WRITE_PAGE) != 0) {
    request.motion = Motion::channel;
    request.amount =
        static_cast<std::uint16_t>((options & COB_WRITE_CHANNEL) != 0 ? amount - channel_1 + 1 : 1);
  } else if ((options & COB_WRITE_LINES) != 0) {
    request.motion = Motion::lines;
    request.amount = static_cast<std::uint16_t>(amount);
  }
}

void begin_page(cob_file* file) {
  cob_linage& page = *static_cast<cob_linage*>(file->linorkeyptr);
  const auto value = [](cob_field* item) { return item != nullptr ? cob_get_int(item) : 0; };
  page.lin_lines = value(page.linage);
  page.lin_foot = page.latfoot != nullptr ? value(page.latfoot) : page.lin_lines;
  page.lin_top = value(page.lattop);
  page.lin_bot = value(page.latbot);
  cob_set_int(page.linage_ctr, 1);
}

bool follow_linage(cob_file* file, CobolRequest& request) {
  const cob_linage& page = *static_cast<cob_linage*>(file->linorkeyptr);
  if (!std::exchange(connector_of(file).is_on_page, true))
    ask(file, {.amount = static_cast<std::uint16_t>(page.lin_top + 1), .verb = Verb::space});
  const int line = cob_get_int(page.linage_ctr);
  const bool skips = request.motion == Motion::channel;
  const int lines = request.motion == Motion::lines ? request.amount : 1;
  request.motion = Motion::lines;
  if (!skips && line + lines <= page.lin_lines) {
    request.amount = static_cast<std::uint16_t>(lines);
    cob_set_int(page.linage_ctr, line + lines);
    return line + lines >= page.lin_foot;
  }
  const int rest = page.lin_lines - line + page.lin_bot;
  begin_page(file);
  request.amount = static_cast<std::uint16_t>(rest + page.lin_top + 1);
  return !skips;
}

bool has_linage(const cob_file* file) {
  return (file->flag_select_features & COB_SELECT_LINAGE) != 0;
}

}  // namespace vse::host
