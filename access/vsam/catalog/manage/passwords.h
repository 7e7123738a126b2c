#pragma once

#include "access/vsam/catalog/store/entries.h"

namespace vse::vsam {

constexpr std::size_t password_bytes_max = 8;

// Keeps a salted PBKDF2 hash. An empty password removes that level's.
void set_password(EntryHeader& header, PasswordLevel level, std::string_view password);
bool has_passwords(const Protection& protection);

// A level is protected if it, or a lower one, has a password; any password of that level or a
// higher one opens it. So does the master password of `catalog`, if it has one.
Result<> check_password(const EntryHeader& entry, PasswordLevel level, std::string_view password,
                        const EntryHeader* catalog = nullptr);

}  // namespace vse::vsam
