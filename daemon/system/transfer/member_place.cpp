#include "access/library/library_access.h"
#include "base/pieces.h"
#include "daemon/system/transfer/record_place.h"

namespace vse::daemon {
namespace {

class MemberPlace final : public RecordPlace {
 public:
  MemberPlace(Transfer& transfer, access::SublibraryName sublibrary, access::MemberName name)
      : transfer_(transfer), sublibrary_(std::move(sublibrary)), name_(std::move(name)) {}

  std::string description() const override {
    return fmt::format("member {} of {}", name_.text(), sublibrary_.text());
  }

  RecordLengths lengths() const override { return RecordLengths::exactly(jcl::card_columns); }

  bool holds_cards() const override { return true; }

  Result<> read(const RecordSink& sink) override {
    const auto member = TRY(access::search_libraries(transfer_.task, transfer_.system.vsam(),
                                                     {&sublibrary_, 1}, name_));
    if (!member) return jcl::invalid("there is no {}", description());
    if (member->entry.form != access::MemberForm::cards) return sink(member->content);
    for (const Bytes card : pieces_of(member->content, jcl::card_columns)) TRY(sink(card));
    return {};
  }

  Result<> write(StagedRecords& records) override {
    if (jcl::is_one_of(name_.type, {"PHASE", "DUMP"})) {
      return jcl::invalid("a member of type {} is not made of cards", name_.type);
    }
    if (records.bytes() > access::Library::member_bytes_max) {
      return jcl::invalid("a member has 64 MB at most");
    }
    access::Member member{{.sublibrary = sublibrary_.sublibrary,
                           .name = name_,
                           .has_data = transfer_.options.has_data}};
    TRY(records.replay([&](Bytes card) -> Result<> {
      append(member.content, card);
      return {};
    }));
    access::LibraryAccess libraries(transfer_.task, transfer_.system.vsam());
    access::Library& library = *TRY(libraries.open(sublibrary_));
    if (!transfer_.options.replace && library.find(sublibrary_.sublibrary, name_)) {
      return jcl::invalid("{} exists; --replace would replace it", description());
    }
    TRY(library.store(member));
    return libraries.commit();
  }

 private:
  Transfer& transfer_;
  access::SublibraryName sublibrary_;
  access::MemberName name_;
};

}  // namespace

Result<std::pair<access::SublibraryName, access::MemberName>> parse_member_path(
    std::string_view text) {
  const std::size_t period = text.find('.', text.find('.') + 1);
  auto sublibrary = TRY(access::SublibraryName::parse(text.substr(0, period)));
  auto member = TRY(access::MemberName::parse_generic(
      period == std::string_view::npos ? "*.*" : text.substr(period + 1)));
  return std::pair{std::move(sublibrary), std::move(member)};
}

FoundPlace find_member(Transfer& transfer) {
  const auto path = parse_member_path(transfer.name);
  if (!transfer.options.is_member) {
    access::LibraryAccess libraries(transfer.task, transfer.system.vsam());
    if (!path) return nullptr;
    const auto library = libraries.open(path->first.library);
    if (!library && library.error().fault != Fault::bad_request) return library.error();
    if (!library) return nullptr;
  }
  if (!path) return path.error();
  if (path->second.is_generic()) {
    return jcl::invalid(
        "{} is not one member; `vse put FOLDER` and `vse get --into FOLDER` take many",
        transfer.name);
  }
  return std::make_unique<MemberPlace>(transfer, path->first, path->second);
}

}  // namespace vse::daemon
