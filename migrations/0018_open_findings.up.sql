-- The cache of a head's open errors also counts the doubts and the unchecked items, of which engine 1 made none.
ALTER TABLE open_errors ADD doubts integer NOT NULL DEFAULT 0, ADD unchecked integer NOT NULL DEFAULT 0;
