#include "programs/idcams/report/report.h"

#include "access/vsam/catalog/store/entries.h"
#include "base/text.h"

namespace vse::idcams {
namespace {

constexpr std::size_t explanation_indent = 9;
constexpr std::size_t explanation_columns = 110;

#define VSE_LIST_MESSAGE(name, ...) message::name,
constexpr std::array messages{VSE_IDCAMS_MESSAGES(VSE_LIST_MESSAGE)};
#undef VSE_LIST_MESSAGE

}  // namespace

std::span<const Message> all_messages() { return messages; }

void Report::say_formatted(const Message& message, fmt::format_args args) {
  line(fmt::format("{} {}", message.id, printable(fmt::vformat(message.text, args))));
  raise(message.condition);
}

void Report::explain(std::string_view sentence) {
  while (!sentence.empty()) {
    const std::size_t end =
        sentence.size() <= explanation_columns
            ? sentence.size()
            : std::min(sentence.rfind(' ', explanation_columns), sentence.size());
    line(std::string(explanation_indent, ' ') + printable(sentence.substr(0, end)));
    sentence = trim(sentence.substr(end));
  }
}

void Report::explain(const Error& error) {
  if (error.condition.is(ReportCondition::already_reported)) return;
  if (const auto code = error.condition.as<vsam::CatalogCode>()) {
    if (code == vsam::CatalogCode::duplicate_name) say(message::duplicate_name);
    const auto number = static_cast<unsigned>(*code);
    say(message::catalog_code, number >> 8, number & 0xFF);
  }
  explain(error.detail);
}

Result<> Report::flush() {
  for (const std::string& text : std::exchange(lines_, {})) TRY(listing_.print(text));
  return {};
}

}  // namespace vse::idcams
