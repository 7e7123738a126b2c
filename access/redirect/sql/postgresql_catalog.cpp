#include <algorithm>

#include "access/redirect/sql/engines.h"
#include "base/text.h"

namespace vse::redirect {
namespace {

// Each query follows this, and takes the table's quoted name.
constexpr std::string_view with_own_table =
    "WITH own AS (SELECT * FROM pg_class WHERE oid = to_regclass($1)) ";

constexpr std::string_view columns_query = R"(
SELECT attname, replace(format_type(atttypid, atttypmod), 'character varying', 'varchar')
FROM own, pg_attribute WHERE attrelid = own.oid AND attnum > 0 AND NOT attisdropped)";

constexpr std::string_view triggers_query =
    "SELECT tgname FROM own, pg_trigger WHERE tgrelid = own.oid AND NOT tgisinternal";

constexpr std::string_view referring_tables_query = R"(
SELECT other.relname, other.relnamespace = own.relnamespace FROM own, pg_constraint, pg_class other
WHERE confrelid = own.oid AND other.oid = conrelid)";

// Gives what it is, and whether it can refuse a row. pg_depend has views, indexes, policies,
// defaults, publications and the like. It lacks what a function's text refers to. Privileges that
// ALTER DEFAULT PRIVILEGES gave do not count, because a new table gets them again.
constexpr std::string_view other_additions_query = R"(
SELECT replace(pg_describe_object(classid, objid, objsubid), 'rule _RETURN on ', ''), false
FROM own, pg_depend
WHERE (refclassid, refobjid) IN (('pg_class'::regclass, own.oid), ('pg_type'::regclass, reltype))
  AND deptype IN ('n', 'a') AND classid NOT IN ('pg_constraint'::regclass, 'pg_trigger'::regclass)
  AND NOT (classid = 'pg_attrdef'::regclass AND refobjsubid IN
    (SELECT attnum FROM pg_attribute WHERE attrelid = own.oid AND attname = 'vsam_odd_key'))
UNION ALL SELECT 'function ' || proname, false FROM own, pg_proc
WHERE pg_proc.oid >= 16384 AND prosrc ~* ('\m' || relname || '\M')
  AND prosrc NOT LIKE '%a VSAM key cannot change%'
  AND NOT EXISTS (SELECT FROM pg_depend
    WHERE classid = 'pg_proc'::regclass AND objid = pg_proc.oid AND deptype = 'e')
UNION ALL SELECT 'row security or a rule on ' || relname, true FROM own
WHERE relrowsecurity OR relhasrules AND EXISTS (SELECT FROM pg_rewrite WHERE ev_class = own.oid)
UNION ALL SELECT 'a parent table of ' || relname, true FROM own, pg_inherits WHERE inhrelid = own.oid
UNION ALL SELECT 'storage parameters of ' || relname, false FROM own WHERE reloptions IS NOT NULL
UNION ALL SELECT 'a comment on ' || relname, false FROM own, pg_description
WHERE objoid = own.oid AND classoid = 'pg_class'::regclass
UNION ALL SELECT 'a grant on ' || relname || '.' || attname, false FROM own, pg_attribute
WHERE attrelid = own.oid AND cardinality(attacl) > 0
UNION ALL SELECT 'a grant on ' || relname, false FROM own, aclexplode(relacl) given
WHERE given.grantee <> relowner AND (given.grantee, given.privilege_type) NOT IN
  (SELECT usual.grantee, usual.privilege_type FROM pg_default_acl, aclexplode(defaclacl) usual
   WHERE defaclobjtype = 'r' AND defaclnamespace IN (0, relnamespace)
     AND defaclrole = (SELECT oid FROM pg_roles WHERE rolname = current_user)))";

// Gives whether it is published.
constexpr std::string_view lacks_identity_query = R"(
SELECT EXISTS (SELECT FROM pg_publication_tables WHERE tablename = relname) FROM own
WHERE relreplident = 'd' AND pg_has_role(relowner, 'USAGE')
  AND NOT EXISTS (SELECT FROM pg_index WHERE indrelid = own.oid AND indisprimary))";

Result<Rows> ask_about(Database& database, const std::string& table, std::string_view query) {
  return database.query(fmt::format("{}{}", with_own_table, query),
                        {Value::of_text(quote_name(table))});
}

}  // namespace

Result<Additions> postgresql_additions(Database& database, const std::vector<MadeTable>& tables) {
  Additions additions;
  for (const MadeTable& table : tables) {
    for (const Row& row : TRY(ask_about(database, table.name, columns_query))) {
      const auto made = table.columns.find(row[0].data);
      if (made == table.columns.end() || made->second != upper(row[1].data))
        additions.push_back({fmt::format("column {}.{}", table.name, row[0].data), true});
    }
    for (const Row& row : TRY(ask_about(database, table.name, triggers_query))) {
      if (std::ranges::count(table.triggers, row[0].data) == 0)
        additions.push_back({"trigger " + row[0].data, true});
    }
    for (const Row& row : TRY(ask_about(database, table.name, referring_tables_query))) {
      if (row[1].data != "t" || std::ranges::count(tables, row[0].data, &MadeTable::name) == 0)
        additions.push_back({"table " + row[0].data});
    }
    for (const Row& row : TRY(ask_about(database, table.name, other_additions_query)))
      additions.push_back({row[0].data, row[1].data == "t"});
  }
  return additions;
}

// A published table refuses UPDATE and DELETE unless it has a primary key or a replica identity.
// Many of ours can have no primary key, because SQL may add a row without its vsam_key. Only a
// table that is published already is worth a wait for its readers.
Result<std::string> postgresql_replica_identities(Database& database,
                                                  const std::vector<std::string>& tables) {
  std::string statements;
  for (const std::string& table : tables) {
    for (const Row& row : TRY(ask_about(database, table, lacks_identity_query))) {
      statements += fmt::format("LOCK {0}{1}; ALTER TABLE {0} REPLICA IDENTITY FULL;\n",
                                quote_name(table), row[0].data == "t" ? "" : " NOWAIT");
    }
  }
  return statements;
}

}  // namespace vse::redirect
