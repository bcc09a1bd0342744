CREATE TABLE map_settings (
    LIKE versioned_row INCLUDING ALL,
    coordinates          text NOT NULL CHECK (coordinates IN ('metres', 'feet', 'degrees')),
    site_plan            text NOT NULL,
    plan_width_m         finite NOT NULL CHECK (plan_width_m > 0),
    plan_x               finite NOT NULL,
    plan_y               finite NOT NULL,
    plan_rotation_deg    finite NOT NULL,
    plan_opacity_percent finite NOT NULL CHECK (plan_opacity_percent BETWEEN 0 AND 100)
);
CALL keep_versions('map_settings', 'lines', '');

-- An image is named by its SHA-256, so that revisions and copies of a project share it and it never changes.
CREATE TABLE site_plans (
    digest       text PRIMARY KEY,
    content_type text NOT NULL,
    data         bytea NOT NULL,
    created_at   timestamptz NOT NULL DEFAULT now()
);
ALTER TABLE site_plans ALTER data SET STORAGE EXTERNAL;
CALL make_permanent('site_plans');

-- The office's one source of map tiles. Without a row, maps fetch nothing from outside.
CREATE TABLE map_tiles (
    only_row    boolean PRIMARY KEY DEFAULT true CHECK (only_row),
    address     text NOT NULL CHECK (address <> ''),
    attribution text NOT NULL,
    max_zoom    integer NOT NULL CHECK (max_zoom BETWEEN 0 AND 24)
);
