CREATE TABLE office (
    LIKE versioned_row INCLUDING ALL,
    currency                   text NOT NULL,
    placeholder_rates          boolean NOT NULL,
    motor_efficiency_percent   finite NOT NULL CHECK (motor_efficiency_percent > 0),
    pump_price_per_kw          finite NOT NULL CHECK (pump_price_per_kw >= 0),
    pump_set_price             finite NOT NULL CHECK (pump_set_price >= 0),
    drive_price_per_kw         finite NOT NULL CHECK (drive_price_per_kw >= 0),
    booster_price              finite NOT NULL CHECK (booster_price >= 0),
    valve_price_per_mm         finite NOT NULL CHECK (valve_price_per_mm >= 0),
    control_valve_price_per_mm finite NOT NULL CHECK (control_valve_price_per_mm >= 0),
    reservoir_price_per_m3     finite NOT NULL CHECK (reservoir_price_per_m3 >= 0),
    tank_price_per_m3          finite NOT NULL CHECK (tank_price_per_m3 >= 0),
    vessel_price_per_m3        finite NOT NULL CHECK (vessel_price_per_m3 >= 0),
    excavation_price_per_m3    finite NOT NULL CHECK (excavation_price_per_m3 >= 0),
    bedding_price_per_m3       finite NOT NULL CHECK (bedding_price_per_m3 >= 0),
    backfill_price_per_m3      finite NOT NULL CHECK (backfill_price_per_m3 >= 0),
    network_cover_m            finite NOT NULL CHECK (network_cover_m >= 0),
    trench_clearance_m         finite NOT NULL CHECK (trench_clearance_m >= 0),
    trench_min_width_m         finite NOT NULL CHECK (trench_min_width_m >= 0),
    bed_m                      finite NOT NULL CHECK (bed_m >= 0),
    surround_m                 finite NOT NULL CHECK (surround_m >= 0),
    valve_spacing_m            finite NOT NULL CHECK (valve_spacing_m >= 0),
    fittings_percent           finite NOT NULL CHECK (fittings_percent >= 0),
    contingency_percent        finite NOT NULL CHECK (contingency_percent >= 0),
    pipe_upkeep_percent        finite NOT NULL CHECK (pipe_upkeep_percent >= 0),
    pump_upkeep_percent        finite NOT NULL CHECK (pump_upkeep_percent >= 0)
);
CALL keep_versions('office', 'catalogues', '');

CREATE TABLE linings (
    LIKE versioned_row INCLUDING ALL,
    id              text NOT NULL CHECK (id <> ''),
    strickler       finite NOT NULL CHECK (strickler > 0),
    min_velocity_ms finite NOT NULL CHECK (min_velocity_ms >= 0),
    max_velocity_ms finite NOT NULL CHECK (max_velocity_ms > 0),
    price_per_m2    finite NOT NULL CHECK (price_per_m2 >= 0)
);
CALL keep_versions('linings', 'catalogues', 'id');

CREATE TABLE presets (
    LIKE versioned_row INCLUDING ALL,
    id                    text NOT NULL CHECK (id <> ''),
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
CALL keep_versions('presets', 'catalogues', 'id');

CREATE TABLE materials (
    LIKE versioned_row INCLUDING ALL,
    id                   text NOT NULL CHECK (id <> ''),
    description          text NOT NULL,
    modulus_gpa          finite NOT NULL CHECK (modulus_gpa > 0),
    allowable_stress_mpa finite CHECK (allowable_stress_mpa > 0),
    new_hazen_c          finite NOT NULL CHECK (new_hazen_c > 0),
    new_k_mm             finite NOT NULL CHECK (new_k_mm >= 0),
    new_manning_n        finite NOT NULL CHECK (new_manning_n > 0),
    new_modified_c       finite NOT NULL CHECK (new_modified_c > 0),
    aged_hazen_c         finite NOT NULL CHECK (aged_hazen_c > 0),
    aged_k_mm            finite NOT NULL CHECK (aged_k_mm >= 0),
    aged_manning_n       finite NOT NULL CHECK (aged_manning_n > 0),
    aged_modified_c      finite NOT NULL CHECK (aged_modified_c > 0)
);
CALL keep_versions('materials', 'catalogues', 'id');

CREATE TABLE pipe_sizes (
    LIKE versioned_row INCLUDING ALL,
    id          text NOT NULL CHECK (id <> ''),
    material    bigint NOT NULL,
    "class"     text NOT NULL,
    nominal_mm  finite NOT NULL CHECK (nominal_mm > 0),
    outside_mm  finite NOT NULL CHECK (outside_mm > 0),
    wall_mm     finite NOT NULL CHECK (wall_mm > 0),
    lining_mm   finite NOT NULL CHECK (lining_mm >= 0),
    rating_m    finite CHECK (rating_m > 0),
    price_per_m finite NOT NULL CHECK (price_per_m >= 0),
    placeholder boolean NOT NULL
);
CALL keep_versions('pipe_sizes', 'catalogues', 'id');

CREATE TABLE pump_models (
    LIKE versioned_row INCLUDING ALL,
    id        text NOT NULL CHECK (id <> ''),
    maker     text NOT NULL,
    speed_rpm finite NOT NULL CHECK (speed_rpm > 0),
    stages    integer NOT NULL CHECK (stages > 0),
    price     finite CHECK (price >= 0),
    generic   boolean NOT NULL
);
CALL keep_versions('pump_models', 'catalogues', 'id');

CREATE TABLE pump_points (
    LIKE versioned_row INCLUDING ALL,
    pump               bigint NOT NULL,
    flow_lps           finite NOT NULL CHECK (flow_lps >= 0),
    head_m             finite NOT NULL CHECK (head_m >= 0),
    efficiency_percent finite NOT NULL CHECK (efficiency_percent >= 0),
    npsh_m             finite CHECK (npsh_m >= 0)
);
CALL keep_versions('pump_points', 'catalogues', 'pump, flow_lps');
