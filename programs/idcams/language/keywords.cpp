#include <fmt/format.h>

#include <map>

#include "base/text.h"
#include "programs/idcams/language/grammar.h"

namespace vse::idcams {
namespace {

// A keyword, then its short forms.
constexpr std::string_view short_forms =
    "ADDVOLUMES AVOL,ALLOCATION ALLOC,ALTERNATEINDEX AIX,ATTEMPTS ATT,AUTHORIZATION AUTH,"
    "BLDINDEX BIX,BLOCKS BLK BLOCK,BLOCKSIZE BLKSZ BLKSIZE,BPFILE BPF,BUFFERS BFRS,"
    "BUFFERSPACE BUFSP BUFSPC,CANDIDATE CAN,CATALOG CAT,CHARACTER CHAR,CIMODE CIM,CLUSTER CL,"
    "COMPACT CMP,COMPRESSED COMP,CONNECT CON,CONTROLINTERVALSIZE CISZ CNVSZ CISIZE,"
    "CONTROLPW CTLPW,CYLINDERS CYL CYLINDER,DATAFILE DFILE,DATARECORDS DREC,"
    "DATASET DS,DATATEST DTEST,DATAUSECLASS DUSCL,DATAVOLUMES DVOL,DEDICATE DED,"
    "DECIMALPOS DECPOS DP,DESCRIPTION DESC DESCR,LENGTH L,OFFSET O,POSITION POS,REFCOLUMN "
    "REFCOL,TYPE T,"
    "MAPCOLUMN MAPCOL,VIEWCOLUMN VIEWCOL,"
    "DEFAULTVOLUMES DFVOL,DEFINE DEF,DELETE DEL,DEVICETYPES DEVT DEVICETYPE,DISCONNECT DCON,"
    "ENTRIES ENT ENTRY,ENVIRONMENT ENV,ERASE ERAS,ERRORLIMIT ELIMIT,EXCEPTIONEXIT EEXT,"
    "EXCLUDE EXCL,EXPORT EXP,EXPORTRA XPRA,EXTERNALSORT ESORT,EXTRALARGEDATASET XXL,"
    "FILESEQUENCENUMBERS FSEQN,FIXBLK FB,FIXUNB F,FORCE FRC,FREESPACE FSPC,FROMADDRESS FADDR,"
    "FROMKEY FKEY,FROMNUMBER FNUM,GRAPHICS GRPH,HINDEXDEVICE HDEV,HISTORY HIST,IMBED IMBD,IMPORT "
    "IMP,"
    "IMPORTRA MPRA,INDATASET IDS,INDEX IX,INDEXCISIZE ICISZ,INDEXED IXD,INDEXFILE IXFILE,"
    "INDEXTEST ITEST,INDEXUSECLASS IUSCL,INDEXVOLUMES IVOL,INFILE IFILE,INHIBIT INH,"
    "INHIBITSOURCE INHS,INHIBITTARGET INHT,INTERNALSORT ISORT,INTOEMPTY IEMPTY,"
    "KEYRANGES KRNG KYRNG,KEYS KEY,KILOBYTES KB,LEVEL LVL,LINEAR LIN,LISTCAT LISTC,LISTCRA LISTR,"
    "MARGINS MAR,MASTERCATALOG MCAT MRCAT,MASTERPW MRPW,MEGABYTES MB,MODULE MDLE,NEWNAME NEWNM,"
    "NOALLOCATION NAL NOALLOC,NOCIFORMAT NCIF,NOCOMPACT NCMP,NOCOMPRESSED NCOMP NONCOMPRESSED,"
    "NODATATEST NODTEST,NOERASE NERAS,NOFORCE NFRC,NOIMBED NIMBD,NOINDEXTEST NOITEST,"
    "NOINHIBITSOURCE NINHS,NOINHIBITTARGET NINHT,NOLABEL NLBL,NONINDEXED NIXD,NONSPANNED NSPND,"
    "NONUNIQUEKEY NUNQK,NONVSAM NVSAM,NOPURGE NPRG,NOREPLACE NREP,NOREPLICATE NREPL,"
    "NOREUSE NRUS UNRUS,NOREWIND NREW,NOSCRATCH NSCR,NOTRECOVERABLE NRVBL,NOTUSABLE NUS,"
    "NOUPDATE NUPD,NOUPGRADE NUPG,NOWRITECHECK NWCK,NULLIFY NULL,NUMBERED NUMD,OBJECTS OBJ,"
    "ORDERED ORD,ORIGIN ORG,OUTDATASET ODS,OUTFILE OFILE,OUTPW OPW,PATHENTRY PENT,PERMANENT PERM,"
    "PRIMEDATADEVICE PDEV,PURGE PRG,READPW RDPW,RECORDFORMAT RECFM,RECORDMODE RECM,"
    "RECORDS REC RECORD,RECORDSIZE RECSZ,RECOVERABLE RVBL,RECOVERY RCVY,RELATE REL,"
    "REMOVEVOLUMES RVOL,REPLACE REP,REPLICATE REPL,RESETCAT RCAT,RETENTION RETN,REUSE RUS,"
    "REWIND REW,SCRATCH SCR,SHAREOPTIONS SHR SHAREOPTION,SOURCEVOLUMES SVOL,SPACE SPC,SPANNED SPND,"
    "SPNBLK SB,SPNUNB S,STDLABEL SLBL,STRING STRG,SUBALLOCATION SUBAL,SYNCATALOG SYNCAT,"
    "SYNONYMLIST SYNL,TARGETVOLUMES TVOL,TEMPORARY TEMP,TOADDRESS TADDR,TONUMBER TNUM,"
    "TRACKS TRK TRACK,UNDEF U,UNINHIBIT UNINH,UNIQUE UNQ,UNIQUEKEY UNQK,UNLOAD UNLD,"
    "UNORDERED UNORD,UPDATE UPD,UPDATEPW UPDPW,UPGRADE UPG,USECLASS USCL,USERCATALOG UCAT,"
    "VARBLK VB,VARUNB V,VERIFY VFY,VOLUME VOL,VOLUMES VOL VOLUME,WORKFILES WFILE WORKFILE,"
    "WORKVOLUMES WVOL,WRITECHECK WCK";

std::string spelled(const Keyword& keyword) {
  const std::vector<std::string_view> others = abbreviations_of(keyword.name);
  if (others.empty()) return std::string(keyword.name);
  return fmt::format("{} ({})", keyword.name, fmt::join(others, ", "));
}

bool same_keywords(const Grammar& left, const Grammar& right) {
  return std::ranges::equal(left, right, [](const Keyword& one, const Keyword& other) {
    return one.name == other.name && one.effect == other.effect &&
           same_keywords(one.inner, other.inner);
  });
}

using Listed = std::vector<std::pair<std::string, const Grammar*>>;

// A keyword list that is used in several places is spelled out only in the first.
void add_rows(const std::string& place, const Keyword& keyword, Listed& listed,
              std::string& table) {
  if (keyword.effect == Effect::refused) {
    table += fmt::format("| {} | | | all: {} |\n", place, keyword.remark);
    return;
  }
  const auto earlier = std::ranges::find_if(
      listed, [&](const auto& named) { return same_keywords(*named.second, keyword.inner); });
  if (earlier != listed.end()) {
    table += fmt::format("| {} | as in {} | | |\n", place, earlier->first);
    return;
  }
  listed.emplace_back(place, &keyword.inner);
  std::map<Effect, std::vector<std::string>> cells;
  for (const Keyword& inner : keyword.inner) cells[inner.effect].push_back(spelled(inner));
  table +=
      fmt::format("| {} | {} | {} | {} |\n", place, fmt::join(cells[Effect::works], ", "),
                  fmt::join(cells[Effect::none], ", "), fmt::join(cells[Effect::refused], ", "));
  for (const Keyword& inner : keyword.inner) {
    if (inner.effect == Effect::works && !inner.inner.empty())
      add_rows(fmt::format("{} {}", place.substr(0, place.find(" (")), inner.name), inner, listed,
               table);
  }
}

}  // namespace

std::vector<std::string_view> abbreviations_of(std::string_view keyword) {
  static const auto by_keyword = [] {
    std::map<std::string_view, std::vector<std::string_view>> rows;
    for (const std::string_view row : split(short_forms, ',')) {
      const std::vector<std::string_view> words = split(row, ' ');
      rows[words.front()].assign(words.begin() + 1, words.end());
    }
    return rows;
  }();
  const auto found = by_keyword.find(keyword);
  return found == by_keyword.end() ? std::vector<std::string_view>{} : found->second;
}

const Keyword* find_keyword(const Grammar& grammar, std::string_view word) {
  auto found = std::ranges::find(grammar, word, &Keyword::name);
  if (found == grammar.end()) {
    found = std::ranges::find_if(grammar, [&](const Keyword& keyword) {
      return std::ranges::count(abbreviations_of(keyword.name), word) != 0;
    });
  }
  return found == grammar.end() ? nullptr : &*found;
}

std::string keyword_table() {
  std::string table;
  Listed listed;
  for (const Keyword& verb : verbs()) add_rows(spelled(verb), verb, listed, table);
  return table;
}

}  // namespace vse::idcams
