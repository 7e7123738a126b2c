#pragma once

#include "programs/idcams/session/context.h"

// The functional commands.
namespace vse::idcams {

Result<> alter(Context& context, const Parameter& command);
Result<> backup(Context& context, const Parameter& command);
Result<> build_index(Context& context, const Parameter& command);
Result<> define(Context& context, const Parameter& command);
Result<> delete_entries(Context& context, const Parameter& command);
Result<> examine(Context& context, const Parameter& command);
Result<> export_entry(Context& context, const Parameter& command);
Result<> import_entry(Context& context, const Parameter& command);
Result<> list_catalog(Context& context, const Parameter& command);
Result<> print(Context& context, const Parameter& command);
Result<> record_map(Context& context, const Parameter& command);
Result<> repro(Context& context, const Parameter& command);
Result<> restore(Context& context, const Parameter& command);
Result<> snap(Context& context, const Parameter& command);
Result<> verify(Context& context, const Parameter& command);

}  // namespace vse::idcams
