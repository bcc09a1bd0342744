CREATE TABLE service_reservoirs (
    LIKE versioned_row INCLUDING ALL,
    id            text NOT NULL CHECK (id <> ''),
    node          bigint,
    floor_level_m finite NOT NULL,
    top_level_m   finite NOT NULL
);
CALL keep_versions('service_reservoirs', 'lines', 'id');

CREATE TABLE routes (
    LIKE versioned_row INCLUDING ALL,
    id               text NOT NULL CHECK (id <> ''),
    kind             text NOT NULL CHECK (kind IN ('pumped')),
    source_low_m     finite NOT NULL,
    source_high_m    finite,
    delivers_to      bigint,
    delivery_level_m finite,
    flow_lps         finite CHECK (flow_lps > 0),
    hours            finite NOT NULL CHECK (hours > 0),
    material         text NOT NULL,
    size             text NOT NULL,
    cover_m          finite NOT NULL CHECK (cover_m >= 0),
    minor_loss       finite NOT NULL CHECK (minor_loss >= 0),
    pump_model       text NOT NULL,
    standby_pumps    integer NOT NULL CHECK (standby_pumps >= 0)
);
CALL keep_versions('routes', 'lines', 'id');

CREATE TABLE stations (
    LIKE versioned_row INCLUDING ALL,
    route      bigint NOT NULL,
    chainage_m finite NOT NULL,
    ground_m   finite NOT NULL,
    pipe_m     finite
);
CALL keep_versions('stations', 'lines', 'route, chainage_m');
