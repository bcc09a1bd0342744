-- Forms and calls that were sent lately, so that a repeat gets the first answer and does nothing again.
-- The id, the fingerprint and the answer's seal all derive from the sender's key, which is not stored.
CREATE TABLE sendings (
    id          bytea PRIMARY KEY,
    fingerprint bytea NOT NULL,
    -- Renewed while the work goes on. Once it has passed with no answer, the work was cut short.
    alive_until timestamptz NOT NULL,
    answer      bytea,
    expires_at  timestamptz NOT NULL
);
CREATE INDEX ON sendings (expires_at);
