#pragma once

#include "conf/configuration.h"

namespace vse::daemon {

// For a user's entry in vse.yaml.
Result<std::string> hash_password(const std::string& password);
std::string hash_token(std::string_view token);
Result<std::string> new_token();

// Whether `secret` is that user's password or token. An unknown name takes as long as a known one.
bool is_authentic(const std::vector<conf::User>& users, std::string_view name,
                  const std::string& secret);

}  // namespace vse::daemon
