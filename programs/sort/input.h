#pragma once

#include "access/records/record_stream.h"
#include "programs/sort/item_form.h"

namespace vse::sort {

// Over all the files.
struct InputCounts {
  std::uint64_t read = 0;
  std::uint64_t accepted = 0;
};

// The items of one input file, after SKIPREC, INCLUDE or OMIT, STOPAFT and INREC. It closes the
// file at their end, and for a MERGE it checks their order.
class InputItems final : public ItemStream {
 public:
  InputItems(const Plan& plan, const ItemForm& form, const CodePage& code_page, InputCounts& counts,
             std::string name, std::unique_ptr<access::RecordStream> file);
  Result<Bytes> next() override;

 private:
  // Empty if the record is left out.
  Result<Bytes> item_for(Bytes record);
  Result<Bytes> checked(Bytes record);
  Result<> check_order(Bytes item);

  const Plan& plan_;
  const ItemForm& form_;
  const CodePage& code_page_;
  InputCounts& counts_;
  std::string name_;
  std::unique_ptr<access::RecordStream> file_;
  std::uint64_t number_ = 0;
  // The fields that a variable record must reach, where the statements use them.
  Field last_tested_;
  Field last_moved_;
  Field last_sorted_;
  ByteVector described_;
  ByteVector reformatted_;
  ByteVector item_;
  ByteVector last_key_;
};

// An Error unless the variable record holds the field.
Result<> check_reaches(Bytes record, const Field& field);
// Sets the descriptor word of a variable record.
void describe(Buffer record);

}  // namespace vse::sort
