-- An alternative that is set aside keeps its revisions, and leaves the side-by-side table.
ALTER TABLE lines ADD set_aside boolean NOT NULL DEFAULT false CHECK (NOT (set_aside AND is_main));

-- Revision "revision" of the main line took in "source", a revision of an alternative.
CREATE TABLE adoptions (
    project_id bigint NOT NULL,
    revision   integer NOT NULL,
    source     integer NOT NULL CHECK (source < revision),
    PRIMARY KEY (project_id, revision),
    FOREIGN KEY (project_id, revision) REFERENCES revisions (project_id, number),
    FOREIGN KEY (project_id, source) REFERENCES revisions (project_id, number)
);
CALL make_permanent('adoptions');

-- The audit trail. Labels, approvals, threads and waivers are all read from it, so nothing is ever
-- edited. Events refer to one another and to revisions by their numbers within the project, and a
-- name stands alone for someone with no account here.
CREATE TABLE review_events (
    project_id    bigint NOT NULL,
    number        integer NOT NULL CHECK (number > 0),
    revision      integer NOT NULL,
    kind          text NOT NULL CHECK (kind IN (
        'labelled', 'submitted', 'withdrawn', 'approved', 'changes-requested', 'commented', 'resolved', 'reopened', 'waived', 'unwaived')),
    actor_id      bigint REFERENCES users,
    actor_name    text NOT NULL,
    created_at    timestamptz NOT NULL DEFAULT now(),
    -- The label, note, comment or reason.
    text          text NOT NULL,
    -- Whom a submission is for. No name means any reviewer.
    reviewer_id   bigint REFERENCES users,
    reviewer_name text NOT NULL,
    -- The thread's first comment, or the waiver that is withdrawn.
    refers        integer CHECK (refers < number),
    -- The row and the finding that a thread or a waiver is about, as they then were.
    element       jsonb,
    finding       jsonb CHECK (finding IS NOT NULL OR kind <> 'waived'),
    digest        text NOT NULL CHECK ((digest <> '') = (kind = 'approved')),
    PRIMARY KEY (project_id, number),
    FOREIGN KEY (project_id, revision) REFERENCES revisions (project_id, number),
    FOREIGN KEY (project_id, refers) REFERENCES review_events (project_id, number)
);
CREATE UNIQUE INDEX ON review_events (project_id, revision) WHERE kind = 'approved';
CREATE INDEX ON review_events (project_id, refers) WHERE refers IS NOT NULL;
CALL make_permanent('review_events');

-- A cache, which may be emptied: the errors of a project's head that are not waived, counted when
-- the trail ended at "event". It saves the list of projects from opening their results.
CREATE TABLE open_errors (
    project_id bigint PRIMARY KEY REFERENCES projects,
    revision   integer NOT NULL,
    event      integer NOT NULL,
    errors     integer NOT NULL
);
