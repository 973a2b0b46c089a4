-- The portal's role, which owns its database and is no superuser. PostgreSQL's image runs this for a new volume.
-- Running it again is safe: it hands over tables that the superuser made, and sets both passwords from their files.

\set ON_ERROR_STOP on
\set application_password `cat "$APPLICATION_PASSWORD_FILE"`
\set superuser_password `cat "$POSTGRES_PASSWORD_FILE"`

BEGIN;
SET LOCAL log_min_error_statement = panic; -- a statement that failed would be logged with its password

SELECT 'CREATE ROLE riskportal_app LOGIN' WHERE to_regrole('riskportal_app') IS NULL \gexec

-- The portal trims the password that it reads, so this does too.
SELECT format('ALTER ROLE riskportal_app PASSWORD %L', btrim(:'application_password', E' \t\r\n')) \gexec
ALTER ROLE CURRENT_USER PASSWORD :'superuser_password';

ALTER DATABASE :"DBNAME" OWNER TO riskportal_app;
-- REASSIGN OWNED refuses the first superuser's objects. A table takes its indexes and sequences with it.
SELECT format('ALTER TABLE public.%I OWNER TO riskportal_app', tablename) FROM pg_tables WHERE schemaname = 'public' \gexec

COMMIT;
