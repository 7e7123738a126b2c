#pragma once

#include "access/redirect/exits/redirector.h"
#include "conf/configuration.h"

namespace vse::daemon {

// Files that the rules name are in the system's folder, unless they start with a slash.
Result<std::vector<redirect::Rule>> redirect_rules(const conf::Configuration& configuration,
                                                   const std::string& folder);

// The IdleWorker's round: brings redirected tables up to date. False if a database was unreachable.
bool deliver_all(redirect::Redirector& redirector, access::Task& task);

}  // namespace vse::daemon
