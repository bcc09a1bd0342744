-- The role that the actor had at the time. Release 1 did not keep it.
ALTER TABLE review_events
    ADD actor_role text NOT NULL DEFAULT '' CHECK (actor_role IN ('', 'admin', 'designer', 'reviewer'));

-- True if the alternative was taken whole, and false if it was merged. Release 1 did not keep which.
ALTER TABLE adoptions ADD replaces boolean;

-- Revision "revision" brought back the inputs of "source".
CREATE TABLE restores (
    project_id bigint NOT NULL,
    revision   integer NOT NULL,
    source     integer NOT NULL CHECK (source < revision),
    PRIMARY KEY (project_id, revision),
    FOREIGN KEY (project_id, revision) REFERENCES revisions (project_id, number),
    FOREIGN KEY (project_id, source) REFERENCES revisions (project_id, number)
);
CALL make_permanent('restores');

-- Release 1 recorded a restore only in its message, which a person could also type. Unlike a save, though, a restore
-- was given sizes to start from, if its source had any. This serves one project, or for NULL all.
CREATE PROCEDURE recognise_restores(project bigint) LANGUAGE sql AS $$
    INSERT INTO restores (project_id, revision, source)
    SELECT r.project_id, r.number, source.number FROM revisions r
    JOIN revisions source ON source.project_id = r.project_id AND source.number < r.number
        AND source.number = substring(r.message FROM '^Restored revision ([0-9]{1,9})$')::integer
    WHERE (project IS NULL OR r.project_id = project) AND (r.start_sizes IS NOT NULL OR source.state = 'failed')
    ON CONFLICT DO NOTHING
$$;
CALL recognise_restores(NULL);
