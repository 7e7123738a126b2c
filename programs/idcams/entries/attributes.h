#pragma once

#include "access/vsam/catalog/manage/define_space.h"
#include "programs/idcams/session/context.h"

// What DEFINE, ALTER, IMPORT and RESTORE do with the keywords that they share. Each function
// changes only what `given` speaks of.
namespace vse::idcams {

// By vsam::PasswordLevel.
constexpr std::array<std::string_view, 4> password_keywords{"READPW", "UPDATEPW", "CONTROLPW",
                                                            "MASTERPW"};

// Passwords, OWNER, TO, FOR, ATTEMPTS and CODE.
Result<> apply_ownership(const Context& context, const Parameter& given, vsam::EntryHeader& header);
void apply_tuning(const Parameter& given, vsam::Tuning& tuning);
// All that describes the records and their use.
Result<> apply_attributes(const Context& context, const Parameter& given, vsam::Cluster& cluster);
Result<> apply_key_ranges(const Context& context, const Parameter& given, vsam::Cluster& cluster);

std::optional<vsam::SpaceRequest> space_request(const Parameter& given);
// What the EXTENT statements after that DLBL give; nothing for those without tracks.
Result<std::vector<vsam::Extent>> extents_in_label(const Context& context,
                                                   const std::string& filename);
// The extents become the first space of a UNIQUE component; another kind has no use for them.
Result<> apply_extent_file(const Context& context, const Parameter& file,
                           vsam::Component& component);

}  // namespace vse::idcams
