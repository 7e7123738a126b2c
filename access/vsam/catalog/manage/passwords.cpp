#include "access/vsam/catalog/manage/passwords.h"

#include <openssl/crypto.h>
#include <openssl/evp.h>
#include <openssl/rand.h>

namespace vse::vsam {
namespace {

constexpr std::size_t salt_bytes = 16;
constexpr std::size_t hash_bytes = 32;
// Kept low: each OPEN pays for the rounds, and anyone who can read the hash can also read the data.
constexpr int hash_rounds = 2000;

ByteVector hash_of(std::string_view password, Bytes salt) {
  ByteVector hash(hash_bytes);
  PKCS5_PBKDF2_HMAC(password.data(), narrow<int>(password.size()), salt.data(),
                    narrow<int>(salt.size()), hash_rounds, EVP_sha256(), narrow<int>(hash.size()),
                    hash.data());
  return hash;
}

bool has_password_up_to(const Protection& protection, PasswordLevel level) {
  return std::any_of(protection.hashes.begin(),
                     protection.hashes.begin() + static_cast<int>(level) + 1,
                     [](const ByteVector& hash) { return !hash.empty(); });
}

// Where the higher levels have no password, the highest that there is serves for them.
bool opens(const Protection& protection, PasswordLevel level, std::string_view password) {
  if (password.empty() || !has_passwords(protection)) return false;
  const ByteVector given = hash_of(password, protection.salt);
  bool seen_one = false;
  for (int at = static_cast<int>(PasswordLevel::master);
       at >= 0 && (at >= static_cast<int>(level) || !seen_one); --at) {
    const ByteVector& hash = protection.hashes.at(at);
    seen_one |= !hash.empty();
    if (hash.size() == hash_bytes && CRYPTO_memcmp(hash.data(), given.data(), hash_bytes) == 0)
      return true;
  }
  return false;
}

}  // namespace

bool has_passwords(const Protection& protection) {
  return has_password_up_to(protection, PasswordLevel::master);
}

void set_password(EntryHeader& header, PasswordLevel level, std::string_view password) {
  Protection& protection = header.protection;
  if (protection.salt.empty()) {
    protection.salt.resize(salt_bytes);
    RAND_bytes(protection.salt.data(), salt_bytes);
  }
  protection.hashes.at(static_cast<std::size_t>(level)) =
      password.empty() ? ByteVector{} : hash_of(password, protection.salt);
}

Result<> check_password(const EntryHeader& entry, PasswordLevel level, std::string_view password,
                        const EntryHeader* catalog) {
  if (!has_password_up_to(entry.protection, level) || opens(entry.protection, level, password) ||
      (catalog != nullptr && opens(catalog->protection, PasswordLevel::master, password))) {
    return {};
  }
  constexpr std::array<std::string_view, 4> names{"read", "update", "control", "master"};
  return catalog_error(
      CatalogCode::wrong_password, "{} needs its {} password{}", entry.name,
      names.at(static_cast<std::size_t>(level)),
      password.empty() ? ", written as name/password" : ", and the one given is not it");
}

}  // namespace vse::vsam
