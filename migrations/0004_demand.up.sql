CREATE TABLE settings (
    LIKE versioned_row INCLUDING ALL,
    name                 text NOT NULL,
    client               text NOT NULL,
    units                text NOT NULL CHECK (units IN ('si', 'si-m3h', 'si-mld', 'us')),
    base_year            integer NOT NULL CHECK (base_year > 0),
    description          text NOT NULL,
    network_materials    text[] NOT NULL,
    aged_roughness       boolean NOT NULL,
    catalogue_version    integer NOT NULL CHECK (catalogue_version > 0),
    energy_price_per_kwh finite NOT NULL CHECK (energy_price_per_kwh >= 0),
    discount_percent     finite NOT NULL CHECK (discount_percent >= 0)
);
CALL keep_versions('settings', 'lines', '');

CREATE TABLE criteria (
    LIKE versioned_row INCLUDING ALL,
    preset                text NOT NULL,
    note                  text NOT NULL,
    lpcd                  finite NOT NULL CHECK (lpcd >= 0),
    losses_percent        finite NOT NULL CHECK (losses_percent >= 0),
    loss_basis            text NOT NULL CHECK (loss_basis IN ('consumption', 'supply')),
    max_day_factor        finite NOT NULL CHECK (max_day_factor > 0),
    peak_hour_factor      finite CHECK (peak_hour_factor > 0),
    min_hour_factor       finite NOT NULL CHECK (min_hour_factor >= 0),
    supply_hours          finite NOT NULL CHECK (supply_hours > 0),
    fire_formula          text NOT NULL CHECK (fire_formula IN ('typed', 'kuichling', 'freeman', 'nbfu')),
    fire_flow_lps         finite NOT NULL CHECK (fire_flow_lps >= 0),
    min_pressure_m        finite NOT NULL CHECK (min_pressure_m >= 0),
    max_pressure_m        finite CHECK (max_pressure_m > 0),
    fire_min_pressure_m   finite NOT NULL CHECK (fire_min_pressure_m >= 0),
    min_velocity_ms       finite CHECK (min_velocity_ms >= 0),
    max_velocity_ms       finite CHECK (max_velocity_ms > 0),
    fire_max_velocity_ms  finite CHECK (fire_max_velocity_ms > 0),
    max_gradient_m_km     finite CHECK (max_gradient_m_km > 0),
    min_diameter_mm       finite NOT NULL CHECK (min_diameter_mm >= 0),
    route_min_pressure_m  finite NOT NULL CHECK (route_min_pressure_m >= 0),
    route_max_velocity_ms finite NOT NULL CHECK (route_max_velocity_ms > 0),
    mains_period_years    integer NOT NULL CHECK (mains_period_years > 0),
    pump_period_years     integer NOT NULL CHECK (pump_period_years > 0)
);
CALL keep_versions('criteria', 'lines', '');

CREATE TABLE zones (
    LIKE versioned_row INCLUDING ALL,
    id               text NOT NULL CHECK (id <> ''),
    method           text NOT NULL CHECK (method IN ('arithmetic', 'geometric', 'compound', 'incremental', 'decreasing-rate', 'logistic', 'plots', 'density', 'typed')),
    sharing          text NOT NULL CHECK (sharing IN ('length', 'population', 'plots', 'proportional', 'typed')),
    reservoir        bigint,
    lpcd             finite CHECK (lpcd >= 0),
    losses_percent   finite CHECK (losses_percent >= 0),
    max_day_factor   finite CHECK (max_day_factor > 0),
    peak_hour_factor finite CHECK (peak_hour_factor > 0),
    supply_hours     finite CHECK (supply_hours > 0),
    growth_percent   finite,
    plots            finite CHECK (plots >= 0),
    persons_per_plot finite CHECK (persons_per_plot >= 0),
    area_ha          finite CHECK (area_ha >= 0),
    density_per_ha   finite CHECK (density_per_ha >= 0),
    population       finite CHECK (population >= 0)
);
CALL keep_versions('zones', 'lines', 'id');

CREATE TABLE censuses (
    LIKE versioned_row INCLUDING ALL,
    zone       bigint NOT NULL,
    "year"     finite NOT NULL CHECK ("year" > 0),
    population finite NOT NULL CHECK (population >= 0)
);
CALL keep_versions('censuses', 'lines', 'zone, year');

CREATE TABLE bulk_users (
    LIKE versioned_row INCLUDING ALL,
    id              text NOT NULL CHECK (id <> ''),
    zone            bigint NOT NULL,
    node            bigint,
    "count"         finite NOT NULL CHECK ("count" >= 0),
    litres_per_unit finite NOT NULL CHECK (litres_per_unit >= 0)
);
CALL keep_versions('bulk_users', 'lines', 'id');
