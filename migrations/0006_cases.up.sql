CREATE TABLE cases (
    LIKE versioned_row INCLUDING ALL,
    id              text NOT NULL CHECK (id <> ''),
    loading         text NOT NULL CHECK (loading IN ('peak-hour', 'max-day', 'average-day', 'least-demand')),
    "year"          finite CHECK ("year" > 0),
    demand_factor   finite NOT NULL CHECK (demand_factor >= 0),
    "out"           bigint,
    min_pressure_m  finite CHECK (min_pressure_m >= 0),
    max_velocity_ms finite CHECK (max_velocity_ms > 0),
    max_pressure_m  finite CHECK (max_pressure_m > 0),
    max_gradient_m_km finite CHECK (max_gradient_m_km > 0)
);
CALL keep_versions('cases', 'lines', 'id');

CREATE TABLE sizing_rule (
    LIKE versioned_row INCLUDING ALL,
    split boolean NOT NULL
);
CALL keep_versions('sizing_rule', 'lines', '');
