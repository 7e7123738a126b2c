#include "programs/idcams/language/grammar.h"

#include "base/text.h"

namespace vse::idcams {
namespace {

using enum Takes;

// Helpers that build the table. `words` is one or more keywords, separated by blanks.
Grammar works(std::string_view words, Takes takes = nothing, std::string_view choice = {},
              const Grammar& inner = {}) {
  Grammar grammar;
  for (const std::string_view word : split(words, ' '))
    grammar.push_back({word, takes, choice, Effect::works, {}, inner});
  return grammar;
}

Grammar one_of(std::string_view words, Takes takes = nothing) { return works(words, takes, words); }

Grammar with_effect(Effect effect, Grammar grammar, std::string_view remark = {}) {
  for (Keyword& keyword : grammar) {
    keyword.effect = effect;
    keyword.remark = remark;
  }
  return grammar;
}

Grammar idle(Grammar grammar) { return with_effect(Effect::none, std::move(grammar)); }

Grammar refused(std::string_view words, std::string_view why) {
  return with_effect(Effect::refused, works(words, anything), why);
}

Grammar all(std::initializer_list<Grammar> parts) {
  Grammar grammar;
  for (const Grammar& part : parts) grammar.insert(grammar.end(), part.begin(), part.end());
  return grammar;
}

Grammar list(std::string_view word, std::initializer_list<Grammar> parts,
             std::string_view choice = {}, Takes takes = keywords) {
  return works(word, takes, choice, all(parts));
}

constexpr std::string_view passwords = "MASTERPW CONTROLPW UPDATEPW READPW";
constexpr std::string_view units = "CYLINDERS TRACKS RECORDS BLOCKS KILOBYTES MEGABYTES";

Grammar exits() {
  return refused("AUTHORIZATION EXCEPTIONEXIT", "it names an S/390 routine, which cannot run here");
}
Grammar prompting() { return idle(all({works("ATTEMPTS", number), works("CODE", text)})); }
Grammar ownership() {
  return all({works(passwords, text), works("OWNER", text), one_of("TO FOR", number), prompting(),
              exits()});
}
Grammar tuning() {
  return idle(all({one_of("IMBED NOIMBED"), one_of("REPLICATE NOREPLICATE"),
                   one_of("WRITECHECK NOWRITECHECK"), one_of("SPEED RECOVERY"),
                   one_of("ORDERED UNORDERED"), works("USECLASS", anything)}));
}
Grammar in_catalog() { return works("CATALOG", names); }
Grammar record_forms(Takes fixed_blocked) {
  return all({works("FIXUNB VARUNB VARBLK UNDEF", nothing, "!form"),
              works("FIXBLK", fixed_blocked, "!form")});
}

// Keywords that are valid for a cluster and for each of its components.
Grammar placement() {
  return all({one_of(units, numbers), works("VOLUMES", names, "volumes"),
              works("DEFAULTVOLUMES", nothing, "volumes"), works("FILE", name),
              works("CONTROLINTERVALSIZE", number), works("MODEL", names),
              one_of("UNIQUE SUBALLOCATION NOALLOCATION"), one_of("REUSE NOREUSE"),
              works("SHAREOPTIONS", numbers), tuning()});
}
Grammar record_attributes() {
  return all({works("KEYS RECORDSIZE", pair), works("FREESPACE", numbers),
              works("KEYRANGES", ranges), works("BUFFERSPACE", number), one_of("ERASE NOERASE"),
              one_of("SPANNED NONSPANNED"), one_of("COMPRESSED NOCOMPRESSED"),
              works("EXTRALARGEDATASET"),
              list("RECORDFORMAT", {record_forms(number), works("NOCIFORMAT", nothing, "!form")})});
}
// A component opens only through its cluster, whose passwords protect it.
Grammar component_ownership() {
  return all({idle(all({works(passwords, text), works("OWNER", text)})), prompting(), exits()});
}

Grammar data_space() {
  return all({works(units, numbers, "amount"), works("DEDICATE", nothing, "amount"),
              works("ORIGIN", number), works("FILE", name), works("VOLUMES", names, "!VOLUMES"),
              idle(works("CLASS", number))});
}

Grammar define() {
  const Grammar named = works("NAME", name, "!NAME");
  const Grammar catalog = all({named, data_space(), ownership(), tuning(),
                               idle(all({one_of("RECOVERABLE NOTRECOVERABLE"),
                                         works("BUFFERSPACE", number), works("MODEL", names)}))});
  return all({
      list("CLUSTER",
           {named, one_of("INDEXED NONINDEXED NUMBERED LINEAR"), record_attributes(), placement(),
            ownership(),
            refused("DATACLASS MANAGEMENTCLASS STORAGECLASS",
                    "only z/OS has it here; give the attributes, or a MODEL")},
           "!object"),
      list("ALTERNATEINDEX",
           {named, works("RELATE", name), one_of("UNIQUEKEY NONUNIQUEKEY"),
            one_of("UPGRADE NOUPGRADE"), record_attributes(), placement(), ownership()},
           "!object"),
      list("PATH",
           {named, works("PATHENTRY", name, "!PATHENTRY"), one_of("UPDATE NOUPDATE"),
            works("MODEL", names), ownership(), idle(works("FILE", name))},
           "!object"),
      list("NONVSAM",
           {named, works("DEVICETYPES", names, "!DEVICETYPES"), works("VOLUMES", names, "!VOLUMES"),
            works("FILESEQUENCENUMBERS", counts), works("OWNER", text), one_of("TO FOR", number)},
           "!object"),
      list("SPACE",
           {data_space(), works("CANDIDATE", nothing, "amount"), works("RECORDSIZE", pair)},
           "!object"),
      works("MASTERCATALOG USERCATALOG", keywords, "!object", catalog),
      list("DATA", {works("NAME", name), one_of("UNIQUEKEY NONUNIQUEKEY"), record_attributes(),
                    placement(), component_ownership()}),
      list("INDEX", {works("NAME", name), placement(), component_ownership()}),
      in_catalog(),
      refused("GENERATIONDATAGROUP GDG ALIAS PAGESPACE", "only z/OS has this kind of entry"),
  });
}

Grammar alter() {
  return all({works("NEWNAME", name), works("ADDVOLUMES REMOVEVOLUMES", names),
              works("KEYS RECORDSIZE", pair), works("FREESPACE SHAREOPTIONS", numbers),
              works("BUFFERSPACE", number), one_of("ERASE NOERASE"), one_of("INHIBIT UNINHIBIT"),
              one_of("REUSE NOREUSE"), one_of("UNIQUEKEY NONUNIQUEKEY"),
              one_of("UPGRADE NOUPGRADE"), one_of("UPDATE NOUPDATE"), ownership(),
              list("NULLIFY",
                   {works(passwords), works("OWNER RETENTION"),
                    idle(all({works("CODE EXCEPTIONEXIT"), works("AUTHORIZATION", anything)}))}),
              works("FILE", name), in_catalog(), idle(one_of("WRITECHECK NOWRITECHECK"))});
}

Grammar rewinding() { return one_of("REWIND NOREWIND UNLOAD"); }

// `direction` is "INFILE" or "OUTFILE".
Grammar sequential_file(std::string_view direction, std::string_view choice) {
  return list(
      direction,
      {list("ENVIRONMENT", {works("BLOCKSIZE RECORDSIZE", number), works("PRIMEDATADEVICE", name),
                            list("RECORDFORMAT",
                                 {record_forms(nothing), works("SPNUNB SPNBLK", nothing, "!form")}),
                            one_of("STDLABEL NOLABEL"), rewinding(),
                            refused("HINDEXDEVICE DUMMY", "ISAM files are not supported")})},
      choice, name_and_keywords);
}
Grammar input() {
  return all({sequential_file("INFILE", "!input"), works("INDATASET", name, "!input")});
}
Grammar output() {
  return all({sequential_file("OUTFILE", "!output"), works("OUTDATASET", name, "!output")});
}

Grammar selection() {
  return all({works("FROMKEY", key, "from"), works("FROMADDRESS FROMNUMBER SKIP", number, "from"),
              works("TOKEY", key, "to"), works("TOADDRESS TONUMBER COUNT", number, "to")});
}

Grammar backup_file() {
  return all({one_of("BPFILE STDLABEL", name), rewinding(), works("EXCLUDE", names), in_catalog(),
              idle(works("BUFFERS", number))});
}

Grammar restore() {
  const Grammar changes = all({works("VOLUMES DATAVOLUMES INDEXVOLUMES", names),
                               works("DATARECORDS", numbers), works("INDEXCISIZE", number),
                               idle(works("USECLASS DATAUSECLASS INDEXUSECLASS", anything))});
  return all({list("OBJECTS", {changes, works("DATAFILE INDEXFILE", name)}, "!OBJECTS", groups),
              changes, backup_file(), works("XREF")});
}

Grammar import() {
  return all({refused("INDATASET", "only z/OS has it here; name the file with INFILE"),
              sequential_file("INFILE", "!source"), works("CONNECT", nothing, "!source"),
              one_of("OUTFILE OUTDATASET", name),
              list("OBJECTS",
                   {works("NEWNAME FILE", name), works("VOLUMES", names, "volumes"),
                    works("DEFAULTVOLUMES", nothing, "volumes"), works("KEYRANGES", ranges),
                    idle(all({works("DEVICETYPES", names), one_of("ORDERED UNORDERED"),
                              works("USECLASS", anything)}))},
                   {}, groups),
              one_of("ERASE NOERASE"), one_of("PURGE NOPURGE"), works("OUTPW", text), in_catalog(),
              idle(works("INTOEMPTY"))});
}

Grammar catalog_verbs() {
  constexpr std::string_view types =
      "ALTERNATEINDEX CLUSTER PATH NONVSAM SPACE USERCATALOG MASTERCATALOG";
  return all({
      list("DEFINE", {define()}),
      list("ALTER", {alter()}, {}, name),
      list("DELETE",
           {one_of(types), one_of("PURGE NOPURGE"), one_of("ERASE NOERASE"),
            one_of("FORCE NOFORCE"), one_of("SCRATCH NOSCRATCH"), works("FILE", name), in_catalog(),
            refused(
                "IGNOREERROR",
                "a failed DELETE changes nothing, so there is no half-deleted entry to force out")},
           {}, names),
      list(
          "LISTCAT",
          {works("ENTRIES", names, "which"), works("LEVEL", name, "which"),
           works("ALTERNATEINDEX CLUSTER DATA INDEX PATH NONVSAM SPACE USERCATALOG"),
           one_of("NAME HISTORY VOLUME ALLOCATION ALL"), works("NOTUSABLE"), in_catalog(),
           refused("GENERATIONDATAGROUP GDG ALIAS PAGESPACE", "only z/OS has this kind of entry")}),
      refused("LISTCRA EXPORTRA IMPORTRA RESETCAT",
              "there is no catalog recovery area; the journal keeps catalogs sound"),
  });
}

Grammar record_verbs() {
  return all({
      list("REPRO", {input(), output(), selection(), one_of("REPLACE NOREPLACE"),
                     one_of("REUSE NOREUSE"), works("ERRORLIMIT", number), in_catalog()}),
      list("PRINT", {refused("OUTFILE", "only z/OS has it here; PRINT writes to SYSLST"), input(),
                     selection(), one_of("CHARACTER HEX DUMP"), in_catalog()}),
      list("BLDINDEX",
           {works("INFILE INDATASET", name, "!input"),
            works("OUTFILE OUTDATASET", names, "!output"), one_of("INTERNALSORT EXTERNALSORT"),
            works("WORKVOLUMES", names), in_catalog(), idle(works("WORKFILES", names))}),
      list("VERIFY", {works("FILE DATASET", name, "!file"), in_catalog()}),
      list("EXAMINE", {works("NAME", name, "!NAME"), one_of("INDEXTEST NOINDEXTEST"),
                       one_of("DATATEST NODATATEST"), works("ERRORLIMIT", number), in_catalog()}),
  });
}

Grammar archive_verbs() {
  return all({
      list("EXPORT",
           {refused("OUTDATASET", "only z/OS has it here; name the file with OUTFILE"),
            sequential_file("OUTFILE", "!target"), works("DISCONNECT", nothing, "!target"),
            works("INFILE", name), one_of("TEMPORARY PERMANENT"),
            one_of("INHIBITSOURCE NOINHIBITSOURCE"), one_of("INHIBITTARGET NOINHIBITTARGET"),
            one_of("ERASE NOERASE"), one_of("PURGE NOPURGE"), in_catalog(),
            idle(one_of("CIMODE RECORDMODE"))},
           {}, name),
      list("IMPORT", {import()}),
      list(
          "BACKUP",
          {backup_file(), works("BLOCKSIZE", number), one_of("COMPACT NOCOMPACT"),
           list("SYNONYMLIST", {works("SOURCEVOLUMES", names, "!SOURCEVOLUMES"),
                                works("TARGETVOLUMES", names, "!TARGETVOLUMES"),
                                works("CATALOG", name), works("SYNCATALOG", name, "!SYNCATALOG")})},
          {}, names),
      list("RESTORE", {restore()}),
      list("SNAP", {works("SOURCEVOLUMES", names, "!action"), works("DDSR", nothing, "!action"),
                    works("TARGETVOLUMES", names, "!TARGETVOLUMES"), in_catalog(),
                    idle(all({one_of("COPY NOCOPY"), one_of("PROMPT NOPROMPT")}))}),
  });
}

// What RECMAP DEFINE and ALTER say about columns. `new_name` is empty for DEFINE.
Grammar map_parts(const Grammar& new_name) {
  const auto choice = [&](std::string_view needed) { return new_name.empty() ? needed : ""; };
  const Grammar description = works("DESCRIPTION", text);
  const Grammar field =
      list("FIELD",
           {works("OFFSET", number, choice("!OFFSET")), works("LENGTH", number, choice("!LENGTH")),
            works("TYPE", name, choice("!TYPE")), works("DECIMALPOS", text)},
           choice("!FIELD"));
  return all({works("MAP", name_and_keywords, "!MAP", new_name),
              list("MAPCOLUMN", {field, new_name, description, idle(works("POSITION", number))}, {},
                   groups),
              works("VIEW", name_and_keywords, {}, new_name),
              list("VIEWCOLUMN",
                   {works("REFCOLUMN", name), works("POSITION", number), new_name, description}, {},
                   groups)});
}

Grammar map_verb() {
  return list(
      "RECMAP",
      {list("DEFINE", {map_parts({})}, "!action"),
       list("ALTER", {map_parts(works("NEWNAME", name))}, "!action"),
       list("DELETE",
            {works("MAP", name, "!MAP"), works("VIEW", name), works("MAPCOLUMN VIEWCOLUMN", names)},
            "!action"),
       list("LIST", {works("MAP VIEW", name), one_of("CLUSTERS MAPS VIEWS")}, "!action"),
       works("CLUSTER CATALOG", name)});
}

}  // namespace

const Grammar& verbs() {
  static const Grammar table = all({catalog_verbs(), record_verbs(), archive_verbs(), map_verb(),
                                    list("CANCEL", {works("JOB STEP", nothing, "!scope")}),
                                    list("PARM", {works("MARGINS", pair), works("SYNCHK"),
                                                  idle(works("GRAPHICS TEST", anything))})});
  return table;
}

}  // namespace vse::idcams
