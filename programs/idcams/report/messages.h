#pragma once

#include <span>
#include <string_view>

namespace vse::idcams {

struct Message {
  std::string_view id;
  unsigned condition;  // the code that it gives the command
  std::string_view text;
  std::string_view meaning;
};

// The one table of IDCAMS messages.
// clang-format off
#define VSE_IDCAMS_MESSAGES(ROW) \
  ROW(completed, "IDC0001I", 0, "FUNCTION COMPLETED, HIGHEST CONDITION CODE WAS {}", "The command ran to its end.") \
  ROW(all_complete, "IDC0002I", 0, "IDCAMS PROCESSING COMPLETE. MAXIMUM CONDITION CODE WAS {}", "The last command has run; the code is the step's return code.") \
  ROW(records_processed, "IDC0005I", 0, "NUMBER OF RECORDS PROCESSED WAS {}", "So many records were copied or printed.") \
  ROW(bypassed, "IDC0204I", 0, "PRECEDING COMMAND BYPASSED DUE TO CONDITION CODES", "The command is in the branch of an IF that was not taken.") \
  ROW(syntax_checked, "IDC0215I", 0, "COMMAND CHECKED, AND NOT RUN", "PARM SYNCHK is in effect.") \
  ROW(data_allocated, "IDC0508I", 0, "DATA ALLOCATION STATUS FOR VOLUME {} IS 0", "The data component got its space.") \
  ROW(index_allocated, "IDC0509I", 0, "INDEX ALLOCATION STATUS FOR VOLUME {} IS 0", "The index component got its space.") \
  ROW(catalog_allocated, "IDC0510I", 0, "CATALOG ALLOCATION STATUS FOR VOLUME {} IS 0", "The catalog got its space.") \
  ROW(space_allocated, "IDC0511I", 0, "SPACE ALLOCATION STATUS FOR VOLUME {} IS 0", "The catalog has the data space, or the volume as a candidate.") \
  ROW(name_generated, "IDC0512I", 0, "NAME GENERATED-({}) {}", "The component was given no name, and got this one.") \
  ROW(altered, "IDC0531I", 0, "ENTRY {} ALTERED", "The entry has its new attributes.") \
  ROW(deleted, "IDC0550I", 0, "ENTRY ({}) {} DELETED", "The entry is gone, and its space is free.") \
  ROW(not_deleted, "IDC0551I", 8, "** ENTRY {} NOT DELETED", "The messages before this one say why.") \
  ROW(space_kept, "IDC0555I", 0, "DELETION OF SPACE OBJECT DID NOT CAUSE {} TO BE DELETED", "The empty data spaces are gone, and others on the volume are in use.") \
  ROW(catalog_reloaded, "IDC0571I", 0, "CATALOG RELOAD HAS BEEN INVOKED", "The output of REPRO is a catalog.") \
  ROW(exported, "IDC0594I", 0, "PORTABLE DATA SET CREATED SUCCESSFULLY ON {} AT {}", "IMPORT can read the file.") \
  ROW(connected, "IDC0603I", 0, "CONNECT FOR USER CATALOG {} SUCCESSFUL", "The master catalog knows the user catalog.") \
  ROW(importing, "IDC0604I", 0, "DATA SET BEING IMPORTED WAS EXPORTED ON {} AT {}", "This is when EXPORT wrote the file.") \
  ROW(built, "IDC0652I", 0, "{} SUCCESSFULLY BUILT", "The alternate index points to every record of its base.") \
  ROW(snapped, "IDC0935I", 0, "IXFP/SNAPSHOT FUNCTION COMPLETED AT {} {}", "The snapshots were taken, or dropped.") \
  ROW(backup_created, "IDC01300I", 0, "BACKUP FILE CREATED ON {} AT {}", "RESTORE can read the file.") \
  ROW(backup_read, "IDC01301I", 0, "RESTORE'S BACKUP FILE CREATED ON {} AT {}", "This is when BACKUP wrote the file.") \
  ROW(restored, "IDC01304I", 0, "SUCCESSFUL DEFINITION OF {}", "The object is in the catalog, with its records.") \
  ROW(cancelled, "IDC01401I", 0, "CANCEL COMMAND EXECUTED - CURRENT {} WILL NOT BE CONTINUED", "The deck asked for this.") \
  ROW(index_test, "IDC01700I", 0, "INDEXTEST BEGINS", "EXAMINE checks the index against the catalog entry.") \
  ROW(data_test, "IDC01701I", 0, "DATATEST BEGINS", "EXAMINE reads every record, and checks alternate indexes.") \
  ROW(data_sound, "IDC01709I", 0, "DATATEST COMPLETE - NO ERRORS DETECTED", "Data, index and alternate indexes agree.") \
  ROW(data_records, "IDC01710I", 0, "DATA COMPONENT CONTAINS {} RECORDS", "EXAMINE counted these.") \
  ROW(index_sound, "IDC01724I", 0, "INDEXTEST COMPLETE - NO ERRORS DETECTED", "The index is sound.") \
  ROW(wrong_type_listed, "IDC1565I", 4, "{} NOT A REQUESTED TYPE", "The entry is there, but is of another type.") \
  ROW(not_listed, "IDC1566I", 4, "** {} NOT LISTED", "The messages before this one say why.") \
  ROW(no_maps, "IDC1567I", 4, "NO RECORD MAP WAS FOUND", "No stored map or view has those names.") \
  ROW(key_missing, "IDC1644I", 4, "ALTERNATE INDEX KEY NOT IN BASE RECORD {}", "The record is too short for the key, so no path reaches it.") \
  ROW(key_not_unique, "IDC1645I", 4, "NONUNIQUE AIX KEY {} PRIME KEY/RBA IS {}", "The index has UNIQUEKEY, and points to the first record with the key only.") \
  ROW(too_many_pointers, "IDC1646I", 4, "{} EXCESS PRIME KEY/RBA VALUES FOR AIX KEY {}", "The index's RECORDSIZE is too small for all the records with that key, or they are more than 32,767, which no RECORDSIZE allows.") \
  ROW(built_with_errors, "IDC1653I", 4, "{} BUILT WITH ERRORS", "Some records of the base cannot be reached through the index.") \
  ROW(open_warning, "IDC11001I", 4, "WARNING ON OPENING {}", "The file was opened; the next line has the warning.") \
  ROW(maybe_inconsistent, "IDC11310I", 4, "{} MIGHT BE INCONSISTENT IN BACKUP FILE", "The file was open for output while it was copied.") \
  ROW(not_backed_up, "IDC11345I", 4, "{} IS NOT IN THE BACKUP FILE", "The next line says why.") \
  ROW(nothing_printed, "IDC11462I", 4, "REQUESTED RANGE END BEYOND END OF DATA SET", "No record lies in the range that was asked for.") \
  ROW(not_reloaded, "IDC21572I", 8, "ENTRY NOT RELOADED", "The next line names it, and says why.") \
  ROW(examine_fault, "IDC21701I", 8, "MAJOR ERRORS FOUND BY {}", "The lines before this one name the faults.") \
  ROW(object_missing, "IDC21316I", 8, "{} WAS NOT FOUND IN THE {}", "No object matches the name.") \
  ROW(object_failed, "IDC21338I", 8, "{} WAS NOT {}", "The messages before this one say why. The catalog has it as it was.") \
  ROW(terminated, "IDC3003I", 12, "FUNCTION TERMINATED. CONDITION CODE IS {}", "The command stopped; the messages before this one say why.") \
  ROW(positioning_error, "IDC3006I", 12, "FUNCTION TERMINATED DUE TO BEGINNING POSITIONING ERROR", "No record is at or after the starting point.") \
  ROW(catalog_code, "IDC3009I", 0, "** VSAM CATALOG RETURN CODE IS {} - REASON CODE IS IGG0CLxx-{}", "Catalog management refused; the next line says why.") \
  ROW(not_found, "IDC3012I", 0, "ENTRY {} NOT FOUND", "The catalog that was searched has no such entry.") \
  ROW(duplicate_name, "IDC3013I", 0, "DUPLICATE DATA SET NAME", "The catalog has an entry with that name already.") \
  ROW(text_bypassed, "IDC3202I", 12, "ABOVE TEXT BYPASSED UNTIL NEXT COMMAND. CONDITION CODE IS 12", "The command has a syntax error, and was not run.") \
  ROW(bad_item, "IDC3203I", 12, "ITEM '{}' DOES NOT ADHERE TO RESTRICTIONS", "The value is not what its keyword takes.") \
  ROW(stray_delimiter, "IDC3205I", 12, "DELIMITER '{}' IS NOT PROPERLY PRECEDED BY A CONSTANT OR KEYWORD", "A parenthesis stands where none belongs.") \
  ROW(rest_ignored, "IDC3207I", 16, "REMAINDER OF COMMAND INPUT STREAM IGNORED", "The condition code has reached 16.") \
  ROW(list_missing, "IDC3208I", 12, "LEFT PARENTHESIS MISSING FOLLOWING KEYWORD '{}'", "The keyword takes a value in parentheses.") \
  ROW(list_unclosed, "IDC3209I", 12, "TOO FEW RIGHT PARENTHESES AT END OF COMMAND", "A parenthesis or a continuation hyphen is missing.") \
  ROW(improper_keyword, "IDC3211I", 12, "KEYWORD '{}' IS IMPROPER", "The command has no such keyword at that place.") \
  ROW(list_unexpected, "IDC3212I", 12, "INVALID LEFT PARENTHESIS AFTER KEYWORD '{}'", "The keyword takes no value.") \
  ROW(repeated_keyword, "IDC3213I", 12, "KEYWORD '{}' APPEARS TOO OFTEN", "Each keyword is given once.") \
  ROW(too_many_values, "IDC3223I", 12, "TOO MANY CONSTANTS IN LIST BEGINNING AT '{}'", "The keyword takes fewer values.") \
  ROW(unknown_verb, "IDC3219I", 12, "VERB NAME '{}' UNKNOWN", "There is no such command; perhaps the card before lacks its hyphen.") \
  ROW(bad_number, "IDC3220I", 12, "INVALID NUMERIC DIGIT IN '{}'", "A number is decimal, X'..' or B'..'.") \
  ROW(required_missing, "IDC3225I", 12, "REQUIRED (SUB)PARAMETER OF '{}' IS MISSING", "The next line names it.") \
  ROW(inconsistent, "IDC3226I", 12, "INCONSISTENT PARAMETERS INVOLVING '{}'", "Two keywords exclude each other.") \
  ROW(too_few_values, "IDC3234I", 12, "TOO FEW CONSTANTS IN LIST BEGINNING AT '{}'", "The keyword takes more values.") \
  ROW(bad_modal, "IDC3236I", 16, "IMPROPER MODAL COMMAND AT '{}'", "An IF, ELSE, DO, END or SET is wrong, so no later command can be trusted.") \
  ROW(refused, "IDC3290I", 12, "'{}' IS NOT SUPPORTED", "It is valid on VSE, and vsed cannot do it.") \
  ROW(open_error, "IDC3300I", 12, "ERROR OPENING {}", "The next lines say why.") \
  ROW(action_error, "IDC3302I", 8, "ACTION ERROR ON {}", "A record could not be read or written.") \
  ROW(duplicate_record, "IDC3308I", 8, "** DUPLICATE RECORD {}", "The output has that key or number already; REPLACE overwrites it.") \
  ROW(invalid_length, "IDC3309I", 8, "** RECORD {} NOT WRITTEN.  LENGTH INVALID", "The record does not fit the output.") \
  ROW(out_of_sequence, "IDC3314I", 8, "**RECORD {} OUT OF SEQUENCE", "The input must be in the order of the output's keys.") \
  ROW(vsam_code, "IDC3351I", 0, "** VSAM {} RETURN CODE IS {}", "This is the OPEN code, or the request's feedback code.") \
  ROW(error_limit, "IDC31467I", 12, "MAXIMUM ERROR LIMIT REACHED.", "REPRO stops at the fourth record that it cannot write, or at ERRORLIMIT.")
// clang-format on

namespace message {
#define VSE_DECLARE_MESSAGE(name, ...) inline constexpr Message name{__VA_ARGS__};
VSE_IDCAMS_MESSAGES(VSE_DECLARE_MESSAGE)
#undef VSE_DECLARE_MESSAGE
}  // namespace message

std::span<const Message> all_messages();

}  // namespace vse::idcams
