#pragma once

#include "access/vsam/catalog/manage/define_space.h"
#include "programs/idcams/session/context.h"

// What DEFINE, ALTER, IMPORT and RESTORE do with the keywords that they share. Each function
// changes only what `given` specifies.
namespace vse::idcams {

// By vsam::PasswordLevel.
constexpr std::array<std::string_view, 4> password_keywords{"READPW", "UPDATEPW", "CONTROLPW",
                                                            "MASTERPW"};

// Passwords, OWNER, TO, FOR, ATTEMPTS and CODE.
Result<> apply_ownership(const Context& context, const Parameter& given, vsam::EntryHeader& header);
void apply_tuning(const Parameter& given, vsam::Tuning& tuning);
// The attributes that describe the records and their use.
Result<> apply_attributes(const Context& context, const Parameter& given, vsam::Cluster& cluster);
Result<> apply_key_ranges(const Context& context, const Parameter& given, vsam::Cluster& cluster);

std::optional<vsam::SpaceRequest> space_request(const Parameter& given);
// The extents of that DLBL's EXTENT statements, except those that give no tracks.
Result<std::vector<vsam::Extent>> extents_in_label(const Context& context,
                                                   const std::string& filename);
// The extents become the primary space of a UNIQUE component. Other components ignore them.
Result<> apply_extent_file(const Context& context, const Parameter& file,
                           vsam::Component& component);

}  // namespace vse::idcams
