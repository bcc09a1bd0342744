-- An archived project is kept whole, and left out of the everyday list.
ALTER TABLE projects ADD archived_at timestamptz;
