PRAGMA foreign_keys=OFF;
BEGIN TRANSACTION;
CREATE TABLE vsed_tables (name TEXT PRIMARY KEY, version INTEGER NOT NULL, cluster_name TEXT, shape TEXT, map BLOB, tables TEXT, guards INTEGER, state TEXT NOT NULL DEFAULT '');
INSERT INTO vsed_tables VALUES('t_a',1,'VSAM.MASTER.CATALOG/T.A','KSDS KEYS(4 0) FIXED(21) CODEPAGE(37)',X'01600744454641554c540155015200001500000000000000040e02494401000400000000000000001206414d4f554e540304040107020000000000100457494445030809011102000000000014045241544504110200020101030202000000000000','t_a t_a_rate',3,'owned');
INSERT INTO vsed_tables VALUES('t_log',1,'VSAM.MASTER.CATALOG/T.LOG','ESDS KEYS(0 0) FIXED(21) CODEPAGE(37)',X'01600744454641554c540155015200001500000000000000040e02494401000400000000000000001206414d4f554e540304040107020000000000100457494445030809011102000000000014045241544504110200020101030202000000000000','t_log t_log_rate',3,'owned');
INSERT INTO vsed_tables VALUES('t_se',1,'VSAM.MASTER.CATALOG/T.SE','KSDS KEYS(4 0) FIXED(21) CODEPAGE(278)',X'01600744454641554c540155015200001500000000000000040e02494401000400000000000000001206414d4f554e540304040107020000000000100457494445030809011102000000000014045241544504110200020101030202000000000000','t_se t_se_rate',3,'owned');
CREATE TABLE IF NOT EXISTS "t_a" (
  "id" TEXT,
  "amount" DECIMAL_TEXT(7,2),
  "wide" DECIMAL_TEXT(17,2),
  "vsam_key" BLOB UNIQUE CHECK (length(vsam_key) = 4),
  "vsam_odd_key" BLOB NOT NULL DEFAULT X'',
  "vsam_extra" BLOB,
  UNIQUE ("id", vsam_odd_key)
);
INSERT INTO t_a VALUES('0001','300.00','123456789012345.67',X'f0f0f0f1',X'',NULL);
INSERT INTO t_a VALUES('0002','10000.50','-0.10',X'f0f0f0f2',X'',X'0100000001000000041000050f');
CREATE TABLE IF NOT EXISTS "t_a_rate" (
  "id" TEXT,
  "rate_index" INTEGER NOT NULL,
  "rate" DECIMAL_TEXT(2,1),
  "vsam_key" BLOB REFERENCES "t_a" (vsam_key) ON DELETE CASCADE,
  UNIQUE (vsam_key, "rate_index")
);
INSERT INTO t_a_rate VALUES('0001',1,'1.5',X'f0f0f0f1');
INSERT INTO t_a_rate VALUES('0001',2,'2.0',X'f0f0f0f1');
INSERT INTO t_a_rate VALUES('0002',1,'9.9',X'f0f0f0f2');
INSERT INTO t_a_rate VALUES('0002',2,'0.1',X'f0f0f0f2');
CREATE TABLE IF NOT EXISTS "t_log" (
  "id" TEXT,
  "amount" DECIMAL_TEXT(7,2),
  "wide" DECIMAL_TEXT(17,2),
  "vsam_rba" INTEGER PRIMARY KEY NOT NULL CHECK (vsam_rba BETWEEN 0 AND 9007199254740991),
  "vsam_extra" BLOB
);
INSERT INTO t_log VALUES('0001','300.00','123456789012345.67',0,NULL);
INSERT INTO t_log VALUES('0002','10000.50','-0.10',21,X'0100000001000000041000050f');
CREATE TABLE IF NOT EXISTS "t_log_rate" (
  "rate_index" INTEGER NOT NULL,
  "rate" DECIMAL_TEXT(2,1),
  "vsam_rba" INTEGER NOT NULL REFERENCES "t_log" (vsam_rba) ON DELETE CASCADE,
  UNIQUE (vsam_rba, "rate_index")
);
INSERT INTO t_log_rate VALUES(1,'1.5',0);
INSERT INTO t_log_rate VALUES(2,'2.0',0);
INSERT INTO t_log_rate VALUES(1,'9.9',21);
INSERT INTO t_log_rate VALUES(2,'0.1',21);
CREATE TABLE IF NOT EXISTS "t_se" (
  "id" TEXT,
  "amount" DECIMAL_TEXT(7,2),
  "wide" DECIMAL_TEXT(17,2),
  "vsam_key" BLOB UNIQUE CHECK (length(vsam_key) = 4),
  "vsam_odd_key" BLOB NOT NULL DEFAULT X'',
  "vsam_extra" BLOB,
  UNIQUE ("id", vsam_odd_key)
);
INSERT INTO t_se VALUES('ABCÉ','1.00','0.00',X'c1c2c371',X'',NULL);
INSERT INTO t_se VALUES('ABC\','2.00','0.00',X'c1c2c3e0',X'',NULL);
CREATE TABLE IF NOT EXISTS "t_se_rate" (
  "id" TEXT,
  "rate_index" INTEGER NOT NULL,
  "rate" DECIMAL_TEXT(2,1),
  "vsam_key" BLOB REFERENCES "t_se" (vsam_key) ON DELETE CASCADE,
  UNIQUE (vsam_key, "rate_index")
);
INSERT INTO t_se_rate VALUES('ABCÉ',1,'0.0',X'c1c2c371');
INSERT INTO t_se_rate VALUES('ABCÉ',2,'0.0',X'c1c2c371');
INSERT INTO t_se_rate VALUES('ABC\',1,'0.0',X'c1c2c3e0');
INSERT INTO t_se_rate VALUES('ABC\',2,'0.0',X'c1c2c3e0');
CREATE TRIGGER "t_a_keeps_key" BEFORE UPDATE OF "id", vsam_key ON "t_a" WHEN OLD.vsam_key IS NOT NULL AND (OLD."id" IS DISTINCT FROM NEW."id" OR OLD.vsam_key IS DISTINCT FROM NEW.vsam_key) BEGIN SELECT RAISE(ABORT, 'a VSAM key cannot change: delete the row and insert another'); END;
CREATE TRIGGER "t_a_rate_keeps_key" BEFORE UPDATE OF "id", vsam_key ON "t_a_rate" WHEN OLD.vsam_key IS NOT NULL AND (OLD."id" IS DISTINCT FROM NEW."id" OR OLD.vsam_key IS DISTINCT FROM NEW.vsam_key) BEGIN SELECT RAISE(ABORT, 'a VSAM key cannot change: delete the row and insert another'); END;
CREATE TRIGGER "t_a_rate_follows" AFTER DELETE ON "t_a" BEGIN DELETE FROM "t_a_rate" WHERE vsam_key = OLD.vsam_key; END;
CREATE TRIGGER "t_log_keeps_key" BEFORE UPDATE OF vsam_rba ON "t_log" WHEN OLD.vsam_rba IS NOT NULL AND (OLD.vsam_rba IS DISTINCT FROM NEW.vsam_rba) BEGIN SELECT RAISE(ABORT, 'a VSAM key cannot change: delete the row and insert another'); END;
CREATE TRIGGER "t_log_rate_keeps_key" BEFORE UPDATE OF vsam_rba ON "t_log_rate" WHEN OLD.vsam_rba IS NOT NULL AND (OLD.vsam_rba IS DISTINCT FROM NEW.vsam_rba) BEGIN SELECT RAISE(ABORT, 'a VSAM key cannot change: delete the row and insert another'); END;
CREATE TRIGGER "t_log_rate_follows" AFTER DELETE ON "t_log" BEGIN DELETE FROM "t_log_rate" WHERE vsam_rba = OLD.vsam_rba; END;
CREATE TRIGGER "t_se_keeps_key" BEFORE UPDATE OF "id", vsam_key ON "t_se" WHEN OLD.vsam_key IS NOT NULL AND (OLD."id" IS DISTINCT FROM NEW."id" OR OLD.vsam_key IS DISTINCT FROM NEW.vsam_key) BEGIN SELECT RAISE(ABORT, 'a VSAM key cannot change: delete the row and insert another'); END;
CREATE TRIGGER "t_se_rate_keeps_key" BEFORE UPDATE OF "id", vsam_key ON "t_se_rate" WHEN OLD.vsam_key IS NOT NULL AND (OLD."id" IS DISTINCT FROM NEW."id" OR OLD.vsam_key IS DISTINCT FROM NEW.vsam_key) BEGIN SELECT RAISE(ABORT, 'a VSAM key cannot change: delete the row and insert another'); END;
CREATE TRIGGER "t_se_rate_follows" AFTER DELETE ON "t_se" BEGIN DELETE FROM "t_se_rate" WHERE vsam_key = OLD.vsam_key; END;
COMMIT;
