/* The interface of a C or C++ program that runs as a phase under vsed.
 *
 * `vse compile PROGRAM.c --into LIB.SUB` makes the phase, and // EXEC calls its main(). What main()
 * returns is the step's return code. stdin is SYSIPT; stdout and stderr are SYSLST. Text is UTF-8.
 * Records and keys are never converted.
 *
 * A phase keeps working with later versions: functions and constants are only added, and a
 * structure only grows at its end, where zero always means "as before". So clear every structure
 * before filling it in. The functions that end in _sized tell the system how large it was then.
 */
#ifndef VSE_H
#define VSE_H

#include <stddef.h>
#include <stdint.h>

#define VSE_INTERFACE_VERSION 1

#ifdef __cplusplus
extern "C" {
#endif
/* NOLINTBEGIN(readability-identifier-naming, modernize-*) */

/* ---- The job ---- */

/* The version that the running system has. */
unsigned vse_interface_version(void);
/* PARM= of the EXEC statement, or "". */
const char* vse_parm(void);
/* UPSI-0 is 0x80. */
unsigned vse_upsi(void);
void vse_tell(const char* message);
/* Waits for the operator. Gives the reply, which is good until the next call. */
const char* vse_ask(const char* question);
/* Ends the step abnormally. */
__attribute__((noreturn)) void vse_abend(const char* why);
/* What the last failure was, as a message. */
const char* vse_error(void);

/* Fills `field` with `text` in the system's code page, cut or padded with blanks. */
void vse_to_ebcdic(const char* text, void* field, size_t length);
/* Gives `field` as text without trailing blanks, good until the next call. */
const char* vse_from_ebcdic(const void* field, size_t length);

/* ---- Sequential files: disk, tape, cards and print ---- */

enum { VSE_INPUT, VSE_OUTPUT, VSE_UPDATE };
enum {
  VSE_AS_LABELLED,
  VSE_FIXUNB,
  VSE_FIXBLK,
  VSE_VARUNB,
  VSE_VARBLK,
  VSE_SPNUNB,
  VSE_SPNBLK,
  VSE_UNDEF,
  VSE_PHYSICAL /* DTFPH: a disk file whose extents are open to EXCP */
};
enum {
  VSE_ASA = 1,        /* a printed or punched record starts with a control character */
  VSE_UNLABELLED = 2, /* these three are for tapes */
  VSE_NO_REWIND = 4,
  VSE_BACKWARD = 8
};

typedef struct vse_dtf {
  const char* filename; /* of the DLBL or TLBL */
  const char* unit;     /* such as "SYS010"; a disk file needs none */
  uint32_t use;
  uint32_t form;
  uint32_t record_size; /* for variable records, the longest with its 4-byte descriptor */
  uint32_t block_size;  /* zero takes the label's, or a good one */
  uint64_t options;
} vse_dtf;

typedef struct vse_file vse_file;

/* Gives NULL if it fails. An error in any later request for the file is an abend. */
vse_file* vse_open_sized(const vse_dtf* dtf, size_t size);
static inline vse_file* vse_open(const vse_dtf* dtf) { return vse_open_sized(dtf, sizeof *dtf); }
/* The next record, without a descriptor and good until the file's next GET; NULL at the end. */
const void* vse_get(vse_file* file, size_t* length);
/* With VSE_UPDATE, it replaces the record last read. */
void vse_put(vse_file* file, const void* record, size_t length);
void vse_close(vse_file* file);

/* ---- VSAM. Each function gives register 15: 0, 4 (a warning), 8 or 12. ---- */

/* MACRF */
enum { VSE_OUT = 1, VSE_RST = 2, VSE_SIS = 4, VSE_DSN = 8 };

typedef struct vse_acb {
  const char* filename; /* of the DLBL */
  const char* password;
  uint32_t options;
  uint32_t strings; /* zero is one */
  /* OPEN sets the rest. */
  uint32_t error;
  uint32_t key_offset;
  uint32_t key_length;
  uint32_t record_size;
  uint64_t handle;
} vse_acb;

int vse_open_acb_sized(vse_acb* acb, size_t size);
static inline int vse_open_acb(vse_acb* acb) { return vse_open_acb_sized(acb, sizeof *acb); }
int vse_close_acb(vse_acb* acb);

/* OPTCD. Zero is SEQ, FWD, NUP, KEQ and FKS, with the access that suits the file. */
enum {
  VSE_DIR = 0x001,
  VSE_SKP = 0x002,
  VSE_BWD = 0x004,
  VSE_NSP = 0x008,
  VSE_UPD = 0x010,
  VSE_KGE = 0x020,
  VSE_GEN = 0x040,
  VSE_LRD = 0x080,
  VSE_ADR = 0x100,
  VSE_CNV = 0x200
};
enum { VSE_GET, VSE_PUT, VSE_ERASE, VSE_POINT, VSE_ENDREQ };

typedef struct vse_rpl {
  vse_acb* acb;
  void* area;
  const void* key;
  uint32_t area_length;
  uint32_t key_length;
  uint32_t options;
  uint32_t record_length; /* PUT takes it and GET sets it */
  uint64_t number;        /* an RBA or a record number: an argument, and set by each request */
  uint64_t feedback;
  uint64_t handle; /* zero at first and after ENDREQ: the RPL then stands before the first record */
} vse_rpl;

int vse_request_sized(vse_rpl* rpl, int request, size_t size);
static inline int vse_request(vse_rpl* rpl, int request) {
  return vse_request_sized(rpl, request, sizeof *rpl);
}

/* ---- Channel programs ---- */

enum { VSE_CD = 0x80, VSE_CC = 0x40, VSE_SLI = 0x20, VSE_SKIP = 0x10 };

/* `data` is the first byte of the area, also in a backward read. In a TIC it is the next CCW. */
typedef struct vse_ccw {
  uint8_t command;
  uint8_t flags;
  uint16_t count;
  const void* data;
} vse_ccw;

/* Bytes 2 and 3 of the CCB. */
enum {
  VSE_TRAFFIC = 0x8000,
  VSE_END_OF_FILE = 0x4000,
  VSE_IO_ERROR = 0x2000,
  VSE_ACCEPT_IO_ERROR = 0x1000, /* the program sets it; without it, an I/O error is an abend */
  VSE_TRACK_OVERRUN = 0x0040,
  VSE_END_OF_CYLINDER = 0x0020,
  VSE_NO_RECORD_FOUND = 0x0008
};

typedef struct vse_ccb {
  const char* unit; /* NULL for the volume of the file's first extent */
  vse_file* file;   /* for a disk; all tracks outside its extents are protected */
  const vse_ccw* ccws;
  uint32_t ccw_count;
  uint32_t bits;
  /* After WAIT. */
  uint32_t last_ccw; /* its index */
  uint16_t residual;
  uint8_t unit_status;
  uint8_t channel_status;
  uint8_t sense[32];
} vse_ccb;

void vse_excp_sized(vse_ccb* ccb, size_t size);
static inline void vse_excp(vse_ccb* ccb) { vse_excp_sized(ccb, sizeof *ccb); }
void vse_wait(vse_ccb* ccb);

/* Gives the number of tracks in a VSE_PHYSICAL file. If `track` is less, sets where it lies. */
uint32_t vse_locate(vse_file* file, uint32_t track, uint16_t* cylinder, uint16_t* head);

/* NOLINTEND(readability-identifier-naming, modernize-*) */
#ifdef __cplusplus
}
#endif
#endif
