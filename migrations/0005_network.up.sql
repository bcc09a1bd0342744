CREATE TABLE options (
    LIKE versioned_row INCLUDING ALL,
    formula            text NOT NULL CHECK (formula IN ('hazen-williams', 'modified-hazen-williams', 'colebrook', 'epanet-darcy-weisbach', 'epanet-manning')),
    temperature_c      finite NOT NULL CHECK (temperature_c >= 0),
    relative_viscosity finite NOT NULL CHECK (relative_viscosity > 0),
    specific_gravity   finite NOT NULL CHECK (specific_gravity > 0),
    demand_multiplier  finite NOT NULL CHECK (demand_multiplier >= 0),
    file_units         text NOT NULL CHECK (file_units IN ('LPS', 'LPM', 'MLD', 'CMH', 'CMD', 'CMS', 'GPM', 'CFS', 'MGD', 'IMGD', 'AFD')),
    title              text NOT NULL
);
CALL keep_versions('options', 'lines', '');

CREATE TABLE nodes (
    LIKE versioned_row INCLUDING ALL,
    id             text NOT NULL CHECK (id <> ''),
    kind           text NOT NULL CHECK (kind IN ('junction', 'reservoir')),
    elevation_m    finite NOT NULL,
    x              finite,
    y              finite,
    demand_lps     finite NOT NULL,
    category       text NOT NULL,
    zone           bigint,
    population     finite CHECK (population >= 0),
    plots          finite CHECK (plots >= 0),
    fire           boolean NOT NULL,
    fire_flow_lps  finite CHECK (fire_flow_lps > 0),
    min_pressure_m finite,
    max_pressure_m finite,
    tag            text NOT NULL,
    comment        text NOT NULL
);
CALL keep_versions('nodes', 'lines', 'id');

CREATE TABLE demands (
    LIKE versioned_row INCLUDING ALL,
    node       bigint NOT NULL,
    number     integer NOT NULL CHECK (number >= 0),
    demand_lps finite NOT NULL,
    category   text NOT NULL
);
CALL keep_versions('demands', 'lines', 'node, number');

CREATE TABLE pipes (
    LIKE versioned_row INCLUDING ALL,
    id          text NOT NULL CHECK (id <> ''),
    "from"      bigint NOT NULL,
    "to"        bigint NOT NULL,
    length_m    finite NOT NULL CHECK (length_m > 0),
    status      text NOT NULL CHECK (status IN ('open', 'closed')),
    sizing      text NOT NULL CHECK (sizing IN ('auto', 'chosen', 'existing')),
    size        text NOT NULL,
    diameter_mm finite CHECK (diameter_mm > 0),
    material    text NOT NULL,
    hazen_c     finite CHECK (hazen_c > 0),
    k_mm        finite CHECK (k_mm >= 0),
    manning_n   finite CHECK (manning_n > 0),
    modified_c  finite CHECK (modified_c > 0),
    minor_loss  finite NOT NULL CHECK (minor_loss >= 0),
    tag         text NOT NULL,
    comment     text NOT NULL,
    vertices    double precision[] NOT NULL,
    CHECK ("from" <> "to"),
    CHECK ((sizing = 'auto') = (size = '' AND diameter_mm IS NULL))
);
CALL keep_versions('pipes', 'lines', 'id');

CREATE TABLE kept_sections (
    LIKE versioned_row INCLUDING ALL,
    id     text NOT NULL CHECK (id <> ''),
    "text" text NOT NULL
);
CALL keep_versions('kept_sections', 'lines', 'id');
