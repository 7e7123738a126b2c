#include "daemon/system/transfer/member_batch.h"

#include "access/library/library_access.h"
#include "access/records/member_stream.h"
#include "daemon/system/transfer/file_bundle.h"

namespace vse::daemon {

Result<> MemberBatch::start_member(const access::MemberChoice& member) {
  if (member.name.type == "PHASE" || member.name.type == "DUMP")
    return jcl::invalid("a member of type {} is not made of cards", member.name.type);
  if (!names_.insert(member.name.text()).second) return jcl::invalid("it is given twice");
  members_.push_back(
      {{.sublibrary = sublibrary_.sublibrary, .name = member.name, .has_data = member.has_data}});
  return {};
}

Result<> MemberBatch::add_card(Bytes card) {
  if (card.size() != jcl::card_columns)
    return jcl::invalid("a record has {} bytes, and a member's have 80", card.size());
  if ((bytes_ += card.size()) > bundle_bytes_max)
    return jcl::invalid("the members may have {} MB in all", bundle_bytes_max >> 20);
  append(members_.back().content, card);
  return {};
}

Result<> MemberBatch::store(const Transfer& transfer) const {
  access::LibraryAccess libraries(transfer.task, transfer.system.vsam());
  access::Library& library = *TRY(libraries.open(sublibrary_));
  for (const access::Member& member : members_) {
    const access::MemberName& name = member.entry.name;
    if (!transfer.options.replace && library.find(sublibrary_.sublibrary, name)) {
      return fail(Fault::bad_request, access::MemberCondition::exists,
                  "{} exists; --replace would replace it",
                  access::description_of(access::MemberChoice{sublibrary_, name}));
    }
    TRY(library.store(member));
  }
  return libraries.commit();
}

}  // namespace vse::daemon
