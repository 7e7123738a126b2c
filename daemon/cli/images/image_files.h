#pragma once

#include <functional>

#include "base/clock.h"
#include "base/code_page.h"
#include "base/descriptor.h"
#include "base/file.h"
#include "daemon/cli/options/command.h"
#include "daemon/system/images/tape_survey.h"

// What the commands on image files share.
namespace vse::daemon {

inline const Option force_option{"force", "", "replace the output if it exists"};
inline const Option image_code_page_option{"code-page", "NUMBER", "of the text (default: 37)"};

Result<const CodePage*> chosen_code_page(const Invocation& invocation);

// `fill` makes the file at the path that it is given, which has the ending of `path`. The file
// gets its name only when it is whole, and replaces another only with --force.
Result<> make_new_file(const Invocation& invocation, const std::string& path,
                       const std::function<Result<>(const std::string& draft)>& fill);

// If `image` lies in a system's folder, keeps that system from starting while the value lives.
// It is an Error if the system runs, or has a journal that its volumes still lack.
Result<std::optional<Descriptor>> hold_system_around(const std::string& image);

// Such as 2026/060; empty for no date.
std::string label_date_text(OrdinalDate date);

// By its ending. Tapes in other formats are only read.
bool names_writable_tape(const std::string& path);

Result<TapeSurvey> survey_with_progress(devices::Reel& reel, const CodePage& code_page,
                                        Terminal& terminal);

}  // namespace vse::daemon
