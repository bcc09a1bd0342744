-- A project that came from a project file. Its revisions and events up to these numbers were made on
-- another server, and the names in them are the file's.
CREATE TABLE project_imports (
    project_id    bigint PRIMARY KEY REFERENCES projects,
    author_name   text NOT NULL,
    last_revision integer NOT NULL,
    last_event    integer NOT NULL,
    created_at    timestamptz NOT NULL DEFAULT now()
);
CALL make_permanent('project_imports');
