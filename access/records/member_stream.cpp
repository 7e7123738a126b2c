#include "access/records/member_stream.h"

#include <algorithm>

#include "access/library/library_access.h"
#include "access/liocs/common/record_condition.h"

namespace vse::access {
namespace {

constexpr std::uint32_t member_card_bytes = channel::unit_record::card_columns;
constexpr RecordFormat member_cards{RecordForm::fixed_unblocked, member_card_bytes,
                                    member_card_bytes};

class MemberInput final : public RecordStream {
 public:
  explicit MemberInput(Member member) : member_(std::move(member)), unread_(member_.content) {}

  RecordFormat format() const override {
    return has_cards() ? member_cards : RecordFormat{RecordForm::undefined};
  }

  Result<std::optional<Bytes>> get() override {
    if (unread_.empty()) return std::nullopt;
    const Bytes record =
        has_cards() ? unread_.first(std::min<std::size_t>(member_card_bytes, unread_.size()))
                    : unread_;
    unread_ = unread_.subspan(record.size());
    return record;
  }

 private:
  bool has_cards() const { return member_.entry.form == MemberForm::cards; }

  Member member_;
  Bytes unread_;
};

class MemberOutput final : public RecordStream {
 public:
  MemberOutput(const FileEnvironment& environment, MemberChoice choice, bool replaces)
      : task_(environment.task),
        vsam_(environment.vsam),
        choice_(std::move(choice)),
        replaces_(replaces),
        member_{{.sublibrary = choice_.sublibrary.sublibrary,
                 .name = choice_.name,
                 .has_data = choice_.has_data}} {}

  RecordFormat format() const override { return member_cards; }

  Result<> put(Bytes card) override {
    if (card.size() != member_card_bytes) {
      return fail(Fault::bad_request, RecordCondition::wrong_length,
                  "a record of {} bytes does not fit {}, whose records have {}", card.size(),
                  description_of(choice_), member_card_bytes);
    }
    if (member_.content.size() + card.size() > Library::member_bytes_max)
      return fail(Fault::bad_request, "a member has 64 MB at most");
    append(member_.content, card);
    return {};
  }

 private:
  Result<> finish(StepEnd end) override {
    if (std::exchange(is_closed_, true) || end != StepEnd::normal) return {};
    LibraryAccess libraries(task_, vsam_);
    Library& library = *TRY(libraries.open(choice_.sublibrary));
    if (!replaces_ && library.find(choice_.sublibrary.sublibrary, choice_.name))
      return fail(Fault::bad_request, MemberCondition::exists, "{} exists",
                  description_of(choice_));
    TRY(library.store(member_));
    return libraries.commit();
  }

  Task& task_;
  vsam::Vsam& vsam_;
  MemberChoice choice_;
  bool replaces_;
  bool is_closed_ = false;
  Member member_;
};

}  // namespace

OpenedStream open_member_stream(const FileEnvironment& environment, const FileRequest& request) {
  assert(request.member);
  const MemberChoice& choice = *request.member;
  if (request.use == FileUse::input) {
    auto member = TRY(
        search_libraries(environment.task, environment.vsam, {&choice.sublibrary, 1}, choice.name));
    if (member) return std::make_unique<MemberInput>(*std::move(member));
    return fail(Fault::bad_request, MemberCondition::not_found, "there is no {}",
                description_of(choice));
  }
  if (request.use != FileUse::output || request.extends)
    return fail(Fault::unsupported, "a member can only be read, or written whole");
  if (choice.name.type == "PHASE" || choice.name.type == "DUMP")
    return fail(Fault::bad_request, "a member of type {} is not made of cards", choice.name.type);
  return std::make_unique<MemberOutput>(environment, choice, request.replaces);
}

std::string description_of(const MemberChoice& member) {
  return fmt::format("member {} of {}", member.name.text(), member.sublibrary.text());
}

}  // namespace vse::access
