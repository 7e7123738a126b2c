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
inline const Option image_code_page_option =
    number_option("code-page", "NUMBER", "of the text", {0, UINT16_MAX, 37});

Result<const CodePage*> chosen_code_page(const Invocation& invocation);

// `fill` writes the file under a temporary name with the same extension as `path`. The file is
// renamed only when it is complete, and replaces an existing one only with --force.
Result<> make_new_file(const Invocation& invocation, const std::string& path,
                       const std::function<Result<>(const std::string& draft)>& fill);

// If `image` is in a system's folder, returns a lock that keeps that system from starting. Fails if
// the system is running, or has journalled writes that have not reached its volumes.
Result<std::optional<Descriptor>> lock_enclosing_system(const std::string& image);

// Such as 2026/060; empty for no date.
std::string label_date_text(OrdinalDate date);

// Judged by the extension. Tapes in other formats can only be read.
bool names_writable_tape(const std::string& path);

Result<TapeSurvey> survey_with_progress(devices::Reel& reel, const CodePage& code_page,
                                        Terminal& terminal);

}  // namespace vse::daemon
