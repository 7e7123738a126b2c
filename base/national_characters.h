#pragma once

#include <string>
#include <string_view>

#include "base/code_page.h"

// VSE knows three national characters in names and statements by their bytes: X'5B', X'7B' and
// X'7C'. Code page 037 shows them as $, # and @, and so does every name in this program. Code page
// 277 shows them as Å, Æ and Ø, and has its own $, # and @ at other bytes.
namespace vse {

// Spells the page's characters at those three bytes as $, # and @: "PAYÅ1" becomes "PAY$1".
std::string as_name(std::string_view text, const CodePage& code_page);
// As CodePage::encode_field(), but $, # and @ become the three bytes.
void encode_name(std::string_view name, const CodePage& code_page, Buffer field);
// As CodePage::decode_field(). Both the three bytes and the page's own $, # and @ give $, # and @.
std::string decode_name(Bytes field, const CodePage& code_page);
bool same_name(std::string_view left, std::string_view right, const CodePage& code_page);

}  // namespace vse
