      * Carries out one file statement a card, and shows how it ended.
      * Columns 1-2 say what, 3-5 are a key, 6-7 an alternate key and
      * 8-10 a number. The file is K (indexed), R (relative) or S.
       IDENTIFICATION DIVISION.
       PROGRAM-ID. FILEOPS.
       ENVIRONMENT DIVISION.
       INPUT-OUTPUT SECTION.
       FILE-CONTROL.
           SELECT K-FILE ASSIGN TO KEYED ORGANIZATION INDEXED
               ACCESS DYNAMIC RECORD KEY K-KEY
               ALTERNATE RECORD KEY K-GROUP WITH DUPLICATES
               FILE STATUS HOW.
           SELECT R-FILE ASSIGN TO SLOTS ORGANIZATION RELATIVE
               ACCESS DYNAMIC RELATIVE KEY R-KEY FILE STATUS HOW.
           SELECT S-FILE ASSIGN TO PLAIN FILE STATUS HOW.
       DATA DIVISION.
       FILE SECTION.
       FD  K-FILE.
       01  K-RECORD.
           05  K-KEY.
               10  K-FRONT         PIC XX.
               10  FILLER          PIC X.
           05  K-GROUP             PIC XX.
           05  K-AMOUNT            PIC 999 COMP-3.
       FD  R-FILE.
       01  R-RECORD                PIC X(7).
       FD  S-FILE.
       01  S-RECORD                PIC X(7).
       WORKING-STORAGE SECTION.
       01  HOW                     PIC XX.
       01  R-KEY                   PIC 999.
       01  CARD.
           05  WHAT                PIC XX.
           05  CARD-TEXT           PIC X(5).
           05  CARD-NUMBER         PIC 999.
       01  WORK.
           05  WORK-TEXT           PIC X(5).
           05  WORK-AMOUNT         PIC 999 COMP-3.
       PROCEDURE DIVISION.
       NEXT-CARD.
           ACCEPT CARD
           MOVE CARD-TEXT TO WORK-TEXT
           MOVE CARD-NUMBER TO WORK-AMOUNT
           MOVE CARD-TEXT (1:3) TO R-KEY
           MOVE WORK TO K-RECORD
           EVALUATE WHAT
               WHEN 'KO' OPEN OUTPUT K-FILE
               WHEN 'KI' OPEN INPUT K-FILE
               WHEN 'KU' OPEN I-O K-FILE
               WHEN 'KC' CLOSE K-FILE
               WHEN 'KW' WRITE K-RECORD
               WHEN 'KX' REWRITE K-RECORD
               WHEN 'KD' DELETE K-FILE
               WHEN 'KN' READ K-FILE NEXT INTO WORK
               WHEN 'KR' READ K-FILE INTO WORK
               WHEN 'KA' READ K-FILE INTO WORK KEY K-GROUP
               WHEN 'K=' START K-FILE KEY = K-FRONT
               WHEN 'K>' START K-FILE KEY > K-KEY
               WHEN 'K+' START K-FILE KEY NOT < K-KEY
               WHEN 'KG' START K-FILE KEY > K-GROUP
               WHEN 'RO' OPEN OUTPUT R-FILE
               WHEN 'RI' OPEN INPUT R-FILE
               WHEN 'RU' OPEN I-O R-FILE
               WHEN 'RC' CLOSE R-FILE
               WHEN 'RW' WRITE R-RECORD FROM WORK
               WHEN 'RX' REWRITE R-RECORD FROM WORK
               WHEN 'RD' DELETE R-FILE
               WHEN 'RN' READ R-FILE NEXT INTO WORK
               WHEN 'RR' READ R-FILE INTO WORK
               WHEN 'R=' START R-FILE KEY = R-KEY
               WHEN 'R>' START R-FILE KEY > R-KEY
               WHEN 'R+' START R-FILE KEY NOT < R-KEY
               WHEN 'SO' OPEN OUTPUT S-FILE
               WHEN 'SI' OPEN INPUT S-FILE
               WHEN 'SU' OPEN I-O S-FILE
               WHEN 'SE' OPEN EXTEND S-FILE
               WHEN 'SC' CLOSE S-FILE
               WHEN 'SW' WRITE S-RECORD FROM WORK
               WHEN 'SX' REWRITE S-RECORD FROM WORK
               WHEN 'SN' READ S-FILE INTO WORK
               WHEN OTHER STOP RUN
           END-EVALUATE
           MOVE WORK-AMOUNT TO CARD-NUMBER
           IF WHAT NOT = 'RN' OR HOW NOT = '00' MOVE 0 TO R-KEY END-IF
           DISPLAY '=> ' WHAT ' ' HOW ' ' WORK-TEXT ' ' CARD-NUMBER ' '
               R-KEY
           GO TO NEXT-CARD.
