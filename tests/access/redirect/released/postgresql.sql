SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;
CREATE FUNCTION public.t_a_keeps_key() RETURNS trigger
    LANGUAGE plpgsql
    AS $$ BEGIN RAISE EXCEPTION 'a VSAM key cannot change: delete the row and insert another'; END $$;
CREATE FUNCTION public.t_a_rate_keeps_key() RETURNS trigger
    LANGUAGE plpgsql
    AS $$ BEGIN RAISE EXCEPTION 'a VSAM key cannot change: delete the row and insert another'; END $$;
CREATE FUNCTION public.t_log_keeps_key() RETURNS trigger
    LANGUAGE plpgsql
    AS $$ BEGIN RAISE EXCEPTION 'a VSAM key cannot change: delete the row and insert another'; END $$;
CREATE FUNCTION public.t_log_rate_keeps_key() RETURNS trigger
    LANGUAGE plpgsql
    AS $$ BEGIN RAISE EXCEPTION 'a VSAM key cannot change: delete the row and insert another'; END $$;
CREATE FUNCTION public.t_se_keeps_key() RETURNS trigger
    LANGUAGE plpgsql
    AS $$ BEGIN RAISE EXCEPTION 'a VSAM key cannot change: delete the row and insert another'; END $$;
CREATE FUNCTION public.t_se_rate_keeps_key() RETURNS trigger
    LANGUAGE plpgsql
    AS $$ BEGIN RAISE EXCEPTION 'a VSAM key cannot change: delete the row and insert another'; END $$;
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE public.t_a (
    id character varying(4),
    amount numeric(7,2),
    wide numeric(17,2),
    vsam_key bytea,
    vsam_odd_key bytea DEFAULT '\x'::bytea NOT NULL,
    vsam_extra bytea,
    CONSTRAINT t_a_vsam_key_check CHECK ((length(vsam_key) = 4))
);
CREATE TABLE public.t_a_rate (
    id character varying(4),
    rate_index integer NOT NULL,
    rate numeric(2,1),
    vsam_key bytea
);
CREATE TABLE public.t_log (
    id character varying(4),
    amount numeric(7,2),
    wide numeric(17,2),
    vsam_rba bigint NOT NULL,
    vsam_extra bytea,
    CONSTRAINT t_log_vsam_rba_check CHECK (((vsam_rba >= 0) AND (vsam_rba <= '9007199254740991'::bigint)))
);
CREATE TABLE public.t_log_rate (
    rate_index integer NOT NULL,
    rate numeric(2,1),
    vsam_rba bigint NOT NULL
);
CREATE TABLE public.t_se (
    id character varying(4),
    amount numeric(7,2),
    wide numeric(17,2),
    vsam_key bytea,
    vsam_odd_key bytea DEFAULT '\x'::bytea NOT NULL,
    vsam_extra bytea,
    CONSTRAINT t_se_vsam_key_check CHECK ((length(vsam_key) = 4))
);
CREATE TABLE public.t_se_rate (
    id character varying(4),
    rate_index integer NOT NULL,
    rate numeric(2,1),
    vsam_key bytea
);
CREATE TABLE public.vsed_tables (
    name text NOT NULL,
    version integer NOT NULL,
    cluster_name text,
    shape text,
    map bytea,
    tables text,
    guards integer,
    state text DEFAULT ''::text NOT NULL
);
INSERT INTO public.t_a VALUES ('0001', 300.00, 123456789012345.67, '\xf0f0f0f1', '\x', NULL);
INSERT INTO public.t_a VALUES ('0002', 10000.50, -0.10, '\xf0f0f0f2', '\x', '\x0100000001000000041000050f');
INSERT INTO public.t_a_rate VALUES ('0001', 1, 1.5, '\xf0f0f0f1');
INSERT INTO public.t_a_rate VALUES ('0001', 2, 2.0, '\xf0f0f0f1');
INSERT INTO public.t_a_rate VALUES ('0002', 1, 9.9, '\xf0f0f0f2');
INSERT INTO public.t_a_rate VALUES ('0002', 2, 0.1, '\xf0f0f0f2');
INSERT INTO public.t_log VALUES ('0001', 300.00, 123456789012345.67, 0, NULL);
INSERT INTO public.t_log VALUES ('0002', 10000.50, -0.10, 21, '\x0100000001000000041000050f');
INSERT INTO public.t_log_rate VALUES (1, 1.5, 0);
INSERT INTO public.t_log_rate VALUES (2, 2.0, 0);
INSERT INTO public.t_log_rate VALUES (1, 9.9, 21);
INSERT INTO public.t_log_rate VALUES (2, 0.1, 21);
INSERT INTO public.t_se VALUES ('ABCÉ', 1.00, 0.00, '\xc1c2c371', '\x', NULL);
INSERT INTO public.t_se VALUES ('ABC\', 2.00, 0.00, '\xc1c2c3e0', '\x', NULL);
INSERT INTO public.t_se_rate VALUES ('ABCÉ', 1, 0.0, '\xc1c2c371');
INSERT INTO public.t_se_rate VALUES ('ABCÉ', 2, 0.0, '\xc1c2c371');
INSERT INTO public.t_se_rate VALUES ('ABC\', 1, 0.0, '\xc1c2c3e0');
INSERT INTO public.t_se_rate VALUES ('ABC\', 2, 0.0, '\xc1c2c3e0');
INSERT INTO public.vsed_tables VALUES ('t_a', 1, 'VSAM.MASTER.CATALOG/T.A', 'KSDS KEYS(4 0) FIXED(21) CODEPAGE(37)', '\x01600744454641554c540155015200001500000000000000040e02494401000400000000000000001206414d4f554e540304040107020000000000100457494445030809011102000000000014045241544504110200020101030202000000000000', 't_a t_a_rate', 24, 'owned');
INSERT INTO public.vsed_tables VALUES ('t_log', 1, 'VSAM.MASTER.CATALOG/T.LOG', 'ESDS KEYS(0 0) FIXED(21) CODEPAGE(37)', '\x01600744454641554c540155015200001500000000000000040e02494401000400000000000000001206414d4f554e540304040107020000000000100457494445030809011102000000000014045241544504110200020101030202000000000000', 't_log t_log_rate', 23, 'owned');
INSERT INTO public.vsed_tables VALUES ('t_se', 1, 'VSAM.MASTER.CATALOG/T.SE', 'KSDS KEYS(4 0) FIXED(21) CODEPAGE(278)', '\x01600744454641554c540155015200001500000000000000040e02494401000400000000000000001206414d4f554e540304040107020000000000100457494445030809011102000000000014045241544504110200020101030202000000000000', 't_se t_se_rate', 24, 'owned');
ALTER TABLE ONLY public.t_a
    ADD CONSTRAINT t_a_id_vsam_odd_key_key UNIQUE (id, vsam_odd_key);
ALTER TABLE ONLY public.t_a_rate
    ADD CONSTRAINT t_a_rate_vsam_key_rate_index_key UNIQUE (vsam_key, rate_index);
ALTER TABLE ONLY public.t_a
    ADD CONSTRAINT t_a_vsam_key_key UNIQUE (vsam_key);
ALTER TABLE ONLY public.t_log
    ADD CONSTRAINT t_log_pkey PRIMARY KEY (vsam_rba);
ALTER TABLE ONLY public.t_log_rate
    ADD CONSTRAINT t_log_rate_vsam_rba_rate_index_key UNIQUE (vsam_rba, rate_index);
ALTER TABLE ONLY public.t_se
    ADD CONSTRAINT t_se_id_vsam_odd_key_key UNIQUE (id, vsam_odd_key);
ALTER TABLE ONLY public.t_se_rate
    ADD CONSTRAINT t_se_rate_vsam_key_rate_index_key UNIQUE (vsam_key, rate_index);
ALTER TABLE ONLY public.t_se
    ADD CONSTRAINT t_se_vsam_key_key UNIQUE (vsam_key);
ALTER TABLE ONLY public.vsed_tables
    ADD CONSTRAINT vsed_tables_pkey PRIMARY KEY (name);
CREATE TRIGGER t_a_keeps_key BEFORE UPDATE OF id, vsam_key ON public.t_a FOR EACH ROW WHEN (((old.vsam_key IS NOT NULL) AND (((old.id)::text IS DISTINCT FROM (new.id)::text) OR (old.vsam_key IS DISTINCT FROM new.vsam_key)))) EXECUTE FUNCTION public.t_a_keeps_key();
CREATE TRIGGER t_a_rate_keeps_key BEFORE UPDATE OF id, vsam_key ON public.t_a_rate FOR EACH ROW WHEN (((old.vsam_key IS NOT NULL) AND (((old.id)::text IS DISTINCT FROM (new.id)::text) OR (old.vsam_key IS DISTINCT FROM new.vsam_key)))) EXECUTE FUNCTION public.t_a_rate_keeps_key();
CREATE TRIGGER t_log_keeps_key BEFORE UPDATE OF vsam_rba ON public.t_log FOR EACH ROW WHEN (((old.vsam_rba IS NOT NULL) AND (old.vsam_rba IS DISTINCT FROM new.vsam_rba))) EXECUTE FUNCTION public.t_log_keeps_key();
CREATE TRIGGER t_log_rate_keeps_key BEFORE UPDATE OF vsam_rba ON public.t_log_rate FOR EACH ROW WHEN (((old.vsam_rba IS NOT NULL) AND (old.vsam_rba IS DISTINCT FROM new.vsam_rba))) EXECUTE FUNCTION public.t_log_rate_keeps_key();
CREATE TRIGGER t_se_keeps_key BEFORE UPDATE OF id, vsam_key ON public.t_se FOR EACH ROW WHEN (((old.vsam_key IS NOT NULL) AND (((old.id)::text IS DISTINCT FROM (new.id)::text) OR (old.vsam_key IS DISTINCT FROM new.vsam_key)))) EXECUTE FUNCTION public.t_se_keeps_key();
CREATE TRIGGER t_se_rate_keeps_key BEFORE UPDATE OF id, vsam_key ON public.t_se_rate FOR EACH ROW WHEN (((old.vsam_key IS NOT NULL) AND (((old.id)::text IS DISTINCT FROM (new.id)::text) OR (old.vsam_key IS DISTINCT FROM new.vsam_key)))) EXECUTE FUNCTION public.t_se_rate_keeps_key();
ALTER TABLE ONLY public.t_a_rate
    ADD CONSTRAINT t_a_rate_vsam_key_fkey FOREIGN KEY (vsam_key) REFERENCES public.t_a(vsam_key) ON DELETE CASCADE;
ALTER TABLE ONLY public.t_log_rate
    ADD CONSTRAINT t_log_rate_vsam_rba_fkey FOREIGN KEY (vsam_rba) REFERENCES public.t_log(vsam_rba) ON DELETE CASCADE;
ALTER TABLE ONLY public.t_se_rate
    ADD CONSTRAINT t_se_rate_vsam_key_fkey FOREIGN KEY (vsam_key) REFERENCES public.t_se(vsam_key) ON DELETE CASCADE;
