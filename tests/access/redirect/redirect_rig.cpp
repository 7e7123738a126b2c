#include "tests/access/redirect/redirect_rig.h"

#include <filesystem>

#include "access/record_map/copybook.h"
#include "access/record_map/map_store.h"
#include "base/text.h"

void vse::redirect::PrintTo(Engine engine, std::ostream* out) {
  *out << (engine == Engine::sqlite ? "sqlite" : "postgresql");
}

namespace vse::test {

using namespace vse::redirect;

SqlSide::SqlSide(Engine engine) : target{engine} {
  std::filesystem::create_directory(folder_ / "db");
  target.database = engine == Engine::sqlite ? folder_ / "db/test.db" : server.emplace().address();
}

Rule SqlSide::rule(Handling handling) const {
  return {.cluster = "T*", .handling = handling, .target = target};
}

Records SqlSide::rows(const std::string& query) const {
  Records lines;
  for (const Row& row : must(must(Database::connect(target))->query(query))) {
    Records values;
    for (const Value& value : row)
      values.push_back(value.is_null()                    ? "NULL"
                       : value.kind == Value::Kind::bytes ? to_hex(bytes_of(value.data))
                                                          : value.data);
    lines.push_back(joined(values, "|"));
  }
  return lines;
}

Result<> SqlSide::run(const std::string& statements) const {
  return must(Database::connect(target))->execute(statements);
}

void SqlSide::go_away() {
  server ? server->stop() : std::filesystem::rename(folder_ / "db", folder_ / "away");
}
void SqlSide::come_back() {
  server ? server->start() : std::filesystem::rename(folder_ / "away", folder_ / "db");
}

RedirectRig::RedirectRig(FileSystem& files, std::vector<Rule> rules, const VsamRigOptions& options)
    : VsamRig(files, options), redirector(std::move(rules), vsam, files, "./redirect", clock) {}

void RedirectRig::give_map(const std::string& name, const std::string& copybook,
                           const Records& types) {
  maps::RecordMap map = must(maps::parse_copybook(copybook));
  for (const std::string& type : types) must(maps::add_record_type(map, type));
  must(maps::MapStore(vsam, task()).put({name}, map));
}

Redirected RedirectRig::redirected(const std::string& name) {
  for (const Redirected& one : must(redirector.list(task()))) {
    if (one.cluster.name() == name) return one;
  }
  throw std::runtime_error("no rule covers " + name);
}

Verdict RedirectRig::verify(const std::string& name, const VerifyOptions& options) {
  return must(redirect::verify(redirector, task(), redirected(name), options));
}

std::string mixed_record(std::string_view text) {
  std::string record;
  for (const std::string_view piece : split(text, '>')) {
    const auto parts = split(piece, '<');
    record += chars_of(must(CodePage::cp037().encode(parts[0])));
    if (parts.size() > 1) record += chars_of(from_hex(parts[1]).value());
  }
  return record;
}

void RedirectTest::start(std::vector<Rule> rules) { rig.emplace(files, std::move(rules)); }

void RedirectTest::define_accounts() {
  vsam::Cluster cluster = ksds_of("T", 4, 13);
  cluster.average_record_bytes = 13;
  cluster.share_region = 4;
  cluster.reusable = true;
  rig->define(cluster);
  rig->give_map(
      "T", "01 ACCOUNT.\n 05 ID PIC X(4).\n 05 NAME PIC X(6).\n 05 AMOUNT PIC S9(3)V99 COMP-3.\n");
}

}  // namespace vse::test
