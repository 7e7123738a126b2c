#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "base/result.h"
#include "conf/redirect_rule.h"

namespace vse::conf {

constexpr unsigned configuration_version = 1;

using Address = std::uint16_t;

struct Disk {
  Address address = 0;
  std::string image;  // within the system's folder, unless it starts with a slash
  bool read_only = false;
  // Whether an image that is missing is made as an empty volume, of this serial and type.
  bool create = false;
  std::string volser;
  std::string type;
  // If not empty, the image is only read, and changed tracks go to this file.
  std::string overlay;
};

struct Partition {
  std::string name;
  std::string classes;  // in the order in which they are served
};

struct User {
  std::string name;
  std::string password_hash;  // as crypt(3) writes it
  std::string token_sha256;
};

struct Network {
  std::string address = "127.0.0.1";
  unsigned reader_port = 3505;
  unsigned console_port = 3270;
  std::string certificate;
  std::string private_key;
};

struct Limits {
  std::uint64_t deck_cards = 1'000'000;
  std::uint64_t output_lines = 10'000'000;
  std::uint64_t step_seconds = 86'400;
  std::uint64_t connections = 256;
  std::uint64_t idle_seconds = 600;
  std::uint64_t console_idle_seconds = 86'400;
  std::uint64_t kept_jobs = 10'000;
  std::uint64_t generated_jobs = 10'000;
  std::uint64_t job_generations = 1000;
  std::uint64_t stop_seconds = 5;
  std::uint64_t buffer_megabytes = 1024;
  std::uint64_t program_megabytes = 2048;
};

// vse.yaml.
struct Configuration {
  unsigned code_page = 37;
  std::vector<Disk> disks;
  std::vector<Address> tapes;
  std::vector<Address> readers;
  std::vector<Address> punches;
  std::vector<Address> printers;
  Address console = 0x01F;
  std::vector<Partition> partitions;
  std::string standard_labels;  // DLBL, EXTENT and TLBL statements, one a line
  std::vector<std::string> library_search;
  Network network;
  std::vector<User> users;
  Limits limits;
  std::vector<RedirectRule> redirect;
};

// An Error names `file_name` and the line.
Result<Configuration> parse_configuration(const std::string& text, const std::string& file_name);

// The vse.yaml of a new system.
std::string_view default_configuration();

}  // namespace vse::conf
