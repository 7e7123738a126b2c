#include "daemon/network/users/credentials.h"

#include <crypt.h>
#include <openssl/crypto.h>
#include <openssl/rand.h>
#include <openssl/sha.h>

#include <array>
#include <memory>
#include <mutex>

#include "base/text.h"

namespace vse::daemon {
namespace {

// Empty if `setting` is not one that crypt(3) knows.
std::string crypt_with(const std::string& password, const char* setting) {
  // A hash takes megabytes and milliseconds, so only one is computed at a time.
  static std::mutex one_at_a_time;
  const std::lock_guard lock(one_at_a_time);
  const auto state = std::make_unique<crypt_data>();
  const char* hash = crypt_rn(password.c_str(), setting, state.get(), sizeof(crypt_data));
  return hash != nullptr ? hash : "";
}

bool same_secret(std::string_view left, std::string_view right) {
  return !left.empty() && left.size() == right.size() &&
         CRYPTO_memcmp(left.data(), right.data(), left.size()) == 0;
}

}  // namespace

Result<std::string> hash_password(const std::string& password) {
  std::array<char, CRYPT_GENSALT_OUTPUT_SIZE> buffer{};
  const char* setting = crypt_gensalt_rn(nullptr, 0, nullptr, 0, buffer.data(), buffer.size());
  std::string hash = setting != nullptr ? crypt_with(password, setting) : "";
  if (hash.empty())
    return fail(Fault::bad_request, "the password cannot be hashed; is it too long?");
  return hash;
}

std::string hash_token(std::string_view token) {
  std::array<std::uint8_t, SHA256_DIGEST_LENGTH> digest{};
  SHA256(bytes_of(token).data(), token.size(), digest.data());
  return to_hex(digest);
}

Result<std::string> new_token() {
  std::array<std::uint8_t, 20> random{};
  if (RAND_bytes(random.data(), random.size()) != 1) {
    return fail(Fault::host_io, "this machine has no source of random numbers");
  }
  return to_hex(random);
}

bool is_authentic(const std::vector<conf::User>& users, std::string_view name,
                  const std::string& secret) {
  const auto user = std::ranges::find(users, upper(name), &conf::User::name);
  const bool known = user != users.end() && secret.find('\0') == std::string::npos;
  if (known && same_secret(hash_token(secret), upper(user->token_sha256))) return true;
  if (known && !user->password_hash.empty()) {
    return same_secret(crypt_with(secret, user->password_hash.c_str()), user->password_hash);
  }
  (void)hash_password(secret);
  return false;
}

}  // namespace vse::daemon
