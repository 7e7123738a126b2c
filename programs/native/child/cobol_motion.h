#pragma once

#include "programs/native/child/cobol_connector.h"

// How a WRITE moves the paper: ADVANCING, POSITIONING and LINAGE.
namespace vse::host {

// `options` are those that GnuCOBOL gives a WRITE.
void set_motion(CobolRequest& request, int options);

bool has_linage(const cob_file* file);
// These two require a file with a LINAGE clause.
void begin_page(cob_file* file);
// Turns the motion into lines of the logical page. True at the end of the page.
bool follow_linage(cob_file* file, CobolRequest& request);

}  // namespace vse::host
